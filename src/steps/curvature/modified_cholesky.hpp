// Makes a Hessian positive definite, so that Newton's direction points downhill: it factors
// H + shift I on the free variables, for a shift a little above the least that works (Dennis and
// Schnabel, 1983). Each factorization that breaks down yields a direction of negative curvature,
// which bounds the next shift from below. The factor is dense or sparse, as suits the pattern.
#pragma once

#include "linalg/symmetric/factorization.hpp"

namespace talweg {

class ModifiedCholesky {
 public:
  ModifiedCholesky(const Pattern& pattern, const Options& options, Workspace& workspace);

  // Takes the rows and columns whose mask is not zero, or all if there is no mask. No shift but 0
  // is below least_shift. False if none works.
  [[nodiscard]] bool factor(ConstVector hessian, View<const char> mask, double least_shift);
  // Factors them as they are, whatever their inertia.
  void factor_unmodified(ConstVector hessian, View<const char> mask);
  // x = (H + shift I)^-1 x, for an x that is zero outside the mask.
  void solve(Vector x) { factorization_.solve(x); }

  double shift() const { return shift_; }
  // v^T H v for the unit vector v below: negative beyond rounding, or else 0.
  double curvature() const { return curvature_; }
  ConstVector curved_direction() const { return curved_; }

 private:
  ConstVector restricted(ConstVector hessian, View<const char> mask);
  void sharpen_curvature(ConstVector values);

  const Pattern& pattern_;
  SymmetricFactorization factorization_;
  Vector restricted_;
  Vector curved_, candidate_;
  double shift_ = 0;
  double curvature_ = 0;
};

}  // namespace talweg
