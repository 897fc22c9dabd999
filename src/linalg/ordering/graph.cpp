#include "linalg/ordering/graph.hpp"

#include <numeric>

namespace talweg {

Graph graph_of(const Pattern& lower) {
  const int n = lower.rows;
  Graph graph{std::vector<Index>(Index{n} + 2), std::vector<int>(2 * (lower.size() - n)),
              std::vector<int>(n, 1)};
  lower.for_each([&](int i, int j, Index) {
    if (i == j) return;
    ++graph.starts[i + 2];
    ++graph.starts[j + 2];
  });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  lower.for_each([&](int i, int j, Index) {
    if (i == j) return;
    graph.adjacent[graph.starts[i + 1]++] = j;
    graph.adjacent[graph.starts[j + 1]++] = i;
  });
  graph.starts.pop_back();
  return graph;
}

Contraction contract(const Graph& graph, View<const int> mates, View<const int> strengths) {
  Contraction result{{}, std::vector<int>(graph.size()), {}};
  int count = 0;
  for (int v = 0; v < graph.size(); ++v) {
    result.images[v] = mates[v] < v ? result.images[mates[v]] : count++;
  }
  Graph& coarse = result.graph;
  coarse.starts.reserve(Index{count} + 1);
  coarse.weights.reserve(count);
  coarse.adjacent.reserve(graph.adjacent.size());
  result.strengths.reserve(strengths.size());

  std::vector<Index> last_edge_to(count, -1);
  const auto copy_edges = [&](int v) {
    for (Index edge = graph.starts[v]; edge < graph.starts[v + 1]; ++edge) {
      const int target = result.images[graph.adjacent[edge]];
      if (target == result.images[v]) continue;
      if (last_edge_to[target] < coarse.starts.back()) {
        last_edge_to[target] = static_cast<Index>(coarse.adjacent.size());
        coarse.adjacent.push_back(target);
        if (!strengths.empty()) result.strengths.push_back(strengths[edge]);
      } else if (!strengths.empty()) {
        result.strengths[last_edge_to[target]] += strengths[edge];
      }
    }
    return graph.weights[v];
  };
  for (int v = 0; v < graph.size(); ++v) {
    if (mates[v] < v) continue;
    const int weight = copy_edges(v);
    coarse.close_vertex(mates[v] == v ? weight : weight + copy_edges(mates[v]));
  }
  return result;
}

std::vector<int> inverse_permutation(View<const int> permutation) {
  std::vector<int> places(permutation.size());
  for (int k = 0; k < permutation.size(); ++k) places[permutation[k]] = k;
  return places;
}

}  // namespace talweg
