// The equations (B + shift I) s = -g, on the variables that are free, whose solutions are the
// minimizers of a quadratic model within every radius.
#pragma once

#include "linalg/symmetric/factorization.hpp"
#include "steps/trust_region/quadratic_model.hpp"

namespace talweg {

// What the entries of B tell of its eigenvalues.
struct SpectrumBounds {
  double least_at_least = 0;
  double least_at_most = kInfinity;
  double norm = 0;  // none is larger in magnitude
};

class ShiftedSystem {
 public:
  // Takes up the model's current B. `free` holds 1 or 0 for each variable, or is empty if all are
  // free. The vectors below are zero in the others.
  virtual SpectrumBounds restrict_to(ConstVector free) = 0;
  // False if B + shift I is not positive definite.
  [[nodiscard]] virtual bool factor(double shift) = 0;
  // v = (B + shift I)^-1 v
  virtual void solve(Vector v) = 0;
  // After factor has failed: a unit vector z, or zero, and z^T (B + shift I) z <= 0.
  virtual double negative_curvature(Vector z) {
    fill(0, z);
    return 0;
  }

 protected:
  ~ShiftedSystem() = default;
};

// By a Cholesky factorization, dense or sparse.
class ShiftedMatrix final : public ShiftedSystem {
 public:
  ShiftedMatrix(const MatrixModel& model, bool has_bounds, const Options& options,
                Workspace& workspace);

  SpectrumBounds restrict_to(ConstVector free) override;
  bool factor(double shift) override { return factorization_.factor_definite(values_, shift); }
  void solve(Vector v) override { factorization_.solve(v); }
  double negative_curvature(Vector z) override { return factorization_.negative_curvature(z); }

 private:
  const MatrixModel& model_;
  SymmetricFactorization factorization_;
  ConstVector values_;
  Vector restricted_;  // with a unit row and column for each fixed variable
  Vector disc_radii_;
};

}  // namespace talweg
