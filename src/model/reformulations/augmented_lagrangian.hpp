// The augmented Lagrangian of Hestenes (1969) and Powell (1969), in Rockafellar's (1973) form for
// inequalities, as a problem with bounds alone:
//
//     minimize  f(x) + sum of  lambda_j r_j + weight_j r_j^2 / 2,     r = c(x) - s,
//
// where each slack s_j takes its best value within the constraint's range.
#pragma once

#include "model/reformulations/reformulation.hpp"

namespace talweg {

class AugmentedLagrangian final : public Reformulation {
 public:
  AugmentedLagrangian(Model& original, Workspace& workspace);

  Vector lambda, weights;

  // r_j. It is zero where the constraint holds and is complementary to its multiplier.
  double residual(int j, double c) const;
  double max_residual(const Point& original) const;
  // lambda_j + weight_j r_j: the derivative by c_j, and the next estimate of the multiplier.
  double multiplier(int j, double c) const;

 private:
  double evaluate_terms(const Point& original) override;
};

}  // namespace talweg
