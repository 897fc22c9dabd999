// Gathers the nodes of an elimination tree into fronts (Ashcraft and Grimes, 1989). A node joins
// its parent, or else a sibling, when the zeros that are then stored cost less than a front of its
// own, whose Schur complement would have to be moved.
#pragma once

#include "linalg/ordering/elimination_tree.hpp"

namespace talweg {

// Fronts are numbered in postorder.
struct Amalgamation {
  Amalgamation(const Graph& graph, const EliminationTree& tree);

  std::vector<int> fronts;   // of the nodes
  std::vector<int> parents;  // of the fronts; their number, for a root
};

}  // namespace talweg
