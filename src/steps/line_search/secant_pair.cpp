#include "steps/line_search/secant_pair.hpp"

#include "linalg/dense/tall.hpp"

namespace talweg {
namespace {

TALWEG_WIDE void subtract_points(const Move& move, int first, int rows, Vector s, Vector y,
                                 double* sums) {
  const double* const x = move.to.x.data();
  const double* const old_x = move.from.x.data();
  const double* const g = move.to.gradient.data();
  const double* const old_g = move.from.gradient.data();
  const char* const free = move.free.mask().data();
#pragma omp simd
  for (int i = first; i < first + rows; ++i) {
    s[i] = x[i] - old_x[i];
    y[i] = g[i] - old_g[i];
  }
  if (move.free.may_hold()) {
#pragma omp simd
    for (int i = first; i < first + rows; ++i) y[i] = free[i] != 0 ? y[i] : 0;
  }
  const ConstVector s_band = s.slice(first, rows), y_band = y.slice(first, rows);
  sums[0] += dot(s_band, s_band);
  sums[1] += dot(s_band, y_band);
  sums[2] += dot(y_band, y_band);
}

}  // namespace

PairProducts form_pair(const Move& move, Space space, Vector s, Vector y) {
  double sums[3] = {};
  tall::for_each_band(static_cast<int>(s.size()),
                      [&](int first, int rows) { subtract_points(move, first, rows, s, y, sums); });
  space.reduce(3, {sums, 3});
  return {sums[0], sums[1], sums[2]};
}

}  // namespace talweg
