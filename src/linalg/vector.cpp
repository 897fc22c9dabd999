#include "linalg/vector.hpp"

namespace talweg {
namespace {

// Independent partial results hide the latency of the additions, and fix their order.
constexpr int kLanes = 16;

}  // namespace

TALWEG_WIDE double wide::dot(ConstVector a, ConstVector b) {
  double lanes[kLanes] = {};
  Index i = 0;
  for (; i + kLanes <= a.size(); i += kLanes) {
#pragma omp simd
    for (int k = 0; k < kLanes; ++k) lanes[k] += a[i + k] * b[i + k];
  }
  double sum = 0;
  for (; i < a.size(); ++i) sum += a[i] * b[i];
  for (int k = 0; k < kLanes / 2; ++k) lanes[k] += lanes[k + kLanes / 2];
  for (int k = 0; k < kLanes / 4; ++k) lanes[k] += lanes[k + kLanes / 4];
  return sum + ((lanes[0] + lanes[2]) + (lanes[1] + lanes[3]));
}

TALWEG_WIDE double wide::max_norm(ConstVector a) {
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (Index i = 0; i < a.size(); ++i) {
    const double size = std::abs(a[i]);
    largest = size > largest ? size : largest;
  }
  return largest;
}

TALWEG_WIDE bool wide::all_finite(ConstVector a) {
  Index special = 0;
  for (Index i = 0; i < a.size(); ++i) special += !(std::abs(a[i]) < kInfinity);
  return special == 0;
}

TALWEG_WIDE void wide::add_scaled(double factor, ConstVector a, Vector out) {
#pragma omp simd
  for (Index i = 0; i < out.size(); ++i) out[i] += factor * a[i];
}

TALWEG_WIDE void wide::scale(double factor, Vector out) {
  for (double& entry : out) entry *= factor;
}

double rescaled_norm(ConstVector a) {
  const double largest = max_norm(a);
  if (largest == 0 || !std::isfinite(largest)) return dot(a, a);
  double sum = 0;
  for (const double entry : a) sum += square(entry / largest);
  return largest * std::sqrt(sum);
}

}  // namespace talweg
