#include "steps/curvature/modified_cholesky.hpp"

#include <utility>

namespace talweg {

ModifiedCholesky::ModifiedCholesky(const Pattern& pattern, const Options& options,
                                   Workspace& workspace)
    : pattern_(pattern),
      factorization_(pattern, options, workspace),
      restricted_(workspace.uninitialized<double>(pattern.size())),
      curved_(workspace.uninitialized<double>(pattern.rows)),
      candidate_(workspace.uninitialized<double>(pattern.rows)) {}

// The other rows become the identity's, so that the pattern and its analysis serve every mask.
ConstVector ModifiedCholesky::restricted(ConstVector hessian, View<const char> mask) {
  if (std::find(mask.begin(), mask.end(), 0) == mask.end()) return hessian;
  pattern_.for_each([&](int i, int j, Index k) {
    restricted_[k] = mask[i] != 0 && mask[j] != 0 ? hessian[k] : i == j ? 1 : 0;
  });
  return restricted_;
}

void ModifiedCholesky::factor_unmodified(ConstVector hessian, View<const char> mask) {
  shift_ = curvature_ = 0;
  factorization_.factor(restricted(hessian, mask));
}

bool ModifiedCholesky::factor(ConstVector hessian, View<const char> mask, double least_shift) {
  constexpr int kMostAttempts = 60;
  const ConstVector values = restricted(hessian, mask);
  const double last_shift = shift_;
  shift_ = curvature_ = 0;
  for (int attempt = 0; !factorization_.factor_definite(values, shift_); ++attempt) {
    if (attempt == kMostAttempts) return false;
    const double curvature = factorization_.negative_curvature(candidate_) - shift_;
    if (attempt == 0 || curvature < curvature_) {
      curvature_ = curvature;
      std::swap(curved_, candidate_);
    }
    const double growth = attempt < 3 ? 3 : 10;
    shift_ = std::max({-1.5 * curvature_, growth * shift_, least_shift, 1e-300});
    if (attempt == 1) shift_ = std::max(shift_, 0.1 * last_shift);
  }
  if (shift_ > 0) sharpen_curvature(values);
  return true;
}

// Inverse iteration with the shifted factor turns the direction towards the least eigenvalue's.
void ModifiedCholesky::sharpen_curvature(ConstVector values) {
  for (int round = 0; round < 2; ++round) {
    solve(curved_);
    scale(1 / norm(curved_), curved_);
  }
  double sum = 0, terms = 0;
  pattern_.for_each([&](int i, int j, Index k) {
    const double term = (i == j ? 1 : 2) * values[k] * curved_[i] * curved_[j];
    sum += term;
    terms += std::abs(term);
  });
  curvature_ = sum < -1e-10 * terms ? sum : 0;
}

}  // namespace talweg
