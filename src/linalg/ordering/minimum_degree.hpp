// The approximate minimum degree order of Amestoy, Davis and Duff (1996), from SuiteSparse.
#pragma once

#include "linalg/ordering/graph.hpp"

namespace talweg {

// The vertices in order of elimination. Those with more than 10 sqrt(n) neighbours are set aside,
// and come last. Throws ERROR_MEMORY.
std::vector<int> minimum_degree_order(const Graph& graph);

}  // namespace talweg
