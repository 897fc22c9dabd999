#include "linalg/symmetric/multifrontal/assembly_tree.hpp"

#include <numeric>

#include "linalg/ordering/minimum_degree.hpp"
#include "linalg/ordering/nested_dissection.hpp"
#include "linalg/symmetric/multifrontal/amalgamation.hpp"

namespace talweg {
namespace {

// From these flops for each vertex and edge, twenty factorizations repay a nested dissection.
constexpr double kWorthDissecting = 8000;

// Moves each vertex that precedes its leader to just after it. A leader has one follower.
void follow_leaders(const Pairing& pairing, View<const int> images, std::vector<int>& order) {
  const std::vector<int> places = inverse_permutation(order);
  std::vector<int> followers(order.size(), -1), moved;
  for (int variable = 0; variable < images.size(); ++variable) {
    const int vertex = images[variable], leader = images[pairing.leaders[variable]];
    if (places[vertex] >= places[leader]) continue;
    followers[leader] = vertex;
    order[places[vertex]] = -1;
  }
  moved.reserve(order.size());
  for (const int vertex : order) {
    if (vertex < 0) continue;
    moved.push_back(vertex);
    if (followers[vertex] >= 0) moved.push_back(followers[vertex]);
  }
  order = std::move(moved);
}

EliminationTree choose_order(const Contraction& paired, const Pairing& pairing) {
  const Graph& graph = paired.graph;
  const auto tree_of = [&](std::vector<int> order) {
    follow_leaders(pairing, paired.images, order);
    return EliminationTree(graph, order);
  };
  EliminationTree tree = tree_of(minimum_degree_order(graph));
  const double size = graph.size() + static_cast<double>(graph.adjacent.size());
  if (tree.flops > kWorthDissecting * size) {
    EliminationTree dissected = tree_of(nested_dissection_order(graph));
    if (dissected.flops < tree.flops) return dissected;
  }
  return tree;
}

// Sets the order, and the pivots and children of the nodes.
void form_nodes(const SparseMatrix& lower, double weak, AssemblyTree& result) {
  const int n = lower.pattern.rows;
  Contraction paired{graph_of(lower.pattern), std::vector<int>(n), {}};
  std::iota(paired.images.begin(), paired.images.end(), 0);
  const Pairing pairing = weak > 0 ? Pairing(paired.graph, lower, weak) : Pairing(n);
  if (pairing.mates != paired.images) paired = contract(paired.graph, pairing.mates);
  const Graph& graph = paired.graph;
  const EliminationTree tree = choose_order(paired, pairing);
  const Amalgamation amalgamation(graph, tree);

  const int count = static_cast<int>(amalgamation.parents.size());
  result.nodes.assign(count, {});
  for (int node = 0; node < graph.size(); ++node) {
    result.nodes[amalgamation.fronts[node]].pivots += graph.weights[tree.order[node]];
  }

  std::vector<int> next_of_front(count), next_of_vertex(graph.size());
  for (int front = 0, place = 0; front < count; ++front) {
    next_of_front[front] = place;
    place += result.nodes[front].pivots;
    if (amalgamation.parents[front] < count) ++result.nodes[amalgamation.parents[front]].children;
  }
  for (int node = 0; node < graph.size(); ++node) {
    int& next = next_of_front[amalgamation.fronts[node]];
    next_of_vertex[tree.order[node]] = next;
    next += graph.weights[tree.order[node]];
  }
  result.order.resize(n);
  for (int v = 0; v < n; ++v) result.order[next_of_vertex[paired.images[v]]++] = v;
}

std::vector<AssemblyTree::Entry> sort_entries(const Pattern& lower, View<const int> order) {
  const std::vector<int> places = inverse_permutation(order);
  std::vector<Index> next(Index{lower.rows} + 1);
  lower.for_each([&](int i, int j, Index) { ++next[std::min(places[i], places[j]) + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<AssemblyTree::Entry> entries(lower.size());
  lower.for_each([&](int i, int j, Index k) {
    const auto [column, row] = std::minmax(places[i], places[j]);
    entries[next[column]++] = {row, column, k};
  });
  return entries;
}

// A front's rows are those of its own entries and of its children's Schur complements.
void find_rows(AssemblyTree& tree) {
  struct Waiting {
    Index start;
    int size;
  };
  std::vector<Waiting> stack;
  tree.rows.reserve(tree.entries.size());
  std::vector<int> seen_until(tree.order.size());
  auto entry = tree.entries.begin();
  Index stacked = 0;
  int end = 0;
  for (AssemblyTree::Node& node : tree.nodes) {
    end += node.pivots;
    const auto start = static_cast<Index>(tree.rows.size());
    const auto add = [&](int row) {
      if (row < end || seen_until[row] == end) return;
      seen_until[row] = end;
      tree.rows.push_back(row);
    };
    for (int child = 0; child < node.children; ++child, stack.pop_back()) {
      for (int k = 0; k < stack.back().size; ++k) add(tree.rows[stack.back().start + k]);
      stacked -= triangle_size(stack.back().size);
    }
    for (; entry != tree.entries.end() && entry->column < end; ++entry) add(entry->row);
    std::sort(tree.rows.begin() + start, tree.rows.end());
    node.below = static_cast<int>(static_cast<Index>(tree.rows.size()) - start);
    if (node.below > 0) stack.push_back({start, node.below});

    stacked += triangle_size(node.below);
    tree.stack_size = std::max(tree.stack_size, stacked);
    tree.factor_size += trapezoid_size(node.pivots, node.below);
    tree.largest_front = std::max(tree.largest_front, node.pivots + node.below);
    tree.work += front_work(node.pivots, node.below);
  }
}

}  // namespace

AssemblyTree::AssemblyTree(const SparseMatrix& lower, double weak) {
  form_nodes(lower, weak, *this);
  entries = sort_entries(lower.pattern, order);
  find_rows(*this);
}

}  // namespace talweg
