#include "model/reformulations/augmented_lagrangian.hpp"

namespace talweg {

AugmentedLagrangian::AugmentedLagrangian(Model& original, Workspace& workspace)
    : Reformulation(original, 1, workspace),
      lambda(workspace.vector(original.m)),
      weights(workspace.vector(original.m)) {}

double AugmentedLagrangian::residual(int j, double c) const {
  return std::clamp(-lambda[j] / weights[j], c - original_.c_upper[j], c - original_.c_lower[j]);
}

double AugmentedLagrangian::max_residual(const Point& original) const {
  double largest = 0;
  for (int j = 0; j < original_.m; ++j) {
    largest = std::max(largest, std::abs(residual(j, original.c[j])));
  }
  return largest;
}

double AugmentedLagrangian::multiplier(int j, double c) const {
  return std::clamp(0.0, lambda[j] + weights[j] * (c - original_.c_upper[j]),
                    lambda[j] + weights[j] * (c - original_.c_lower[j]));
}

double AugmentedLagrangian::evaluate_terms(const Point& original) {
  double sum = 0;
  for (int j = 0; j < original_.m; ++j) {
    const double r = residual(j, original.c[j]);
    sum += (lambda[j] + 0.5 * weights[j] * r) * r;
    slopes_[j] = multiplier(j, original.c[j]);
    curvatures_[j] = slopes_[j] != 0 || original_.is_equality(j) ? weights[j] : 0;
  }
  return sum;
}

}  // namespace talweg
