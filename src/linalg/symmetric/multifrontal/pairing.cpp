#include "linalg/symmetric/multifrontal/pairing.hpp"

#include <numeric>

namespace talweg {
namespace {

// The magnitude of the entry on each edge; graph_of lists a vertex's edges in the matrix's order.
std::vector<float> edge_magnitudes(const Graph& graph, const SparseMatrix& lower) {
  std::vector<float> magnitudes(graph.adjacent.size());
  std::vector<Index> next = graph.starts;
  lower.pattern.for_each([&](int i, int j, Index k) {
    if (i == j) return;
    magnitudes[next[i]++] = magnitudes[next[j]++] = static_cast<float>(std::abs(lower.values[k]));
  });
  return magnitudes;
}

}  // namespace

Pairing::Pairing(int n) : mates(n) {
  std::iota(mates.begin(), mates.end(), 0);
  leaders = mates;
}

Pairing::Pairing(const Graph& graph, const SparseMatrix& lower, double weak)
    : Pairing(graph.size()) {
  const int n = graph.size();
  const auto is_weak = [&](int v) {
    return std::abs(lower.values[lower.pattern.diagonal(v)]) < weak;
  };
  int last_weak = n - 1;
  while (last_weak >= 0 && !is_weak(last_weak)) --last_weak;
  if (last_weak < 0) return;

  const std::vector<float> magnitudes = edge_magnitudes(graph, lower);
  const double dense = 16 + 10 * std::sqrt(n);
  std::vector<char> taken(n);
  for (int row = last_weak; row >= 0; --row) {
    if (taken[row] || !is_weak(row) || graph.degree(row) > dense) continue;
    int partner = -1;
    double best = 0;
    for (Index edge = graph.starts[row]; edge < graph.starts[row + 1]; ++edge) {
      const int v = graph.adjacent[edge];
      if (taken[v] || graph.degree(v) > dense || magnitudes[edge] < weak) continue;
      // Large entries make stable pivots, and few neighbours little fill.
      const double merit = square(magnitudes[edge]) / graph.degree(v);
      if (merit > best) {
        best = merit;
        partner = v;
      }
    }
    if (partner < 0) continue;
    taken[row] = taken[partner] = 1;
    if (!is_weak(partner) && graph.degree(partner) <= std::max(2, graph.degree(row) / 2)) {
      leaders[row] = partner;
    } else {
      mates[row] = partner;
      mates[partner] = row;
    }
  }
}

}  // namespace talweg
