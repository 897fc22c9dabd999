// The model |r + J D^-1 s|^2 / 2 of a sum of squares, whose B is D^-1 J^T J D^-1, and the damped
// linear least-squares problems that are its shifted systems.
#pragma once

#include "linalg/dense/qr.hpp"
#include "steps/trust_region/shifted_system.hpp"

namespace talweg {

class GaussNewtonModel : public QuadraticModel, public ShiftedSystem {
 public:
  // More's (1978) D holds the greatest length that each column of J has had, which makes the steps
  // independent of the units of the parameters.
  enum class Scaling { none, more };

  void move_to(const Point& point) override;
  bool apply(ConstVector v, Vector product) override;
  bool measure_error(const Point& point, const Point& other, ConstVector p,
                     ModelError& error) override;
  ConstVector scales() const override { return scales_; }
  double noise(const Point& /*point*/) const override { return noise_; }
  SpectrumBounds restrict_to(ConstVector free) override;
  // The shortest s, in the free variables, that minimizes |r + J D^-1 s|^2 + shift |s|^2.
  [[nodiscard]] virtual bool least_squares_step(double shift, Vector step);

 protected:
  GaussNewtonModel(const Shape& shape, Scaling scaling, Workspace& workspace);
  ~GaussNewtonModel() = default;

  const Shape& shape() const { return shape_; }
  const Point& point() const { return *point_; }
  SparseMatrix columns() const { return {shape_.residual_pattern, point_->residual_jacobian}; }
  // D^-1, with zeros for the fixed variables.
  ConstVector weights() const { return weights_; }
  // The length of a column of J D^-1.
  double length(int i) const { return lengths_[i] * weights_[i]; }

  double inverse_scale(int i) const { return inverse_scales_[i]; }

 private:
  const Shape& shape_;
  const Point* point_ = nullptr;
  Vector scales_, inverse_scales_, lengths_, weights_, image_;
  double noise_ = 0;
};

// Factors J^T J by Cholesky's method while that is accurate, and else J itself, by pivoted QR. With
// no shift and a deficient rank, solve() gives the shortest solution.
class DenseGaussNewtonModel final : public GaussNewtonModel {
 public:
  DenseGaussNewtonModel(const Shape& shape, Scaling scaling, const Options& options,
                        Workspace& workspace);

  void move_to(const Point& point) override;
  bool apply(ConstVector v, Vector product) override;
  bool factor(double shift) override;
  void solve(Vector v) override;
  bool least_squares_step(double shift, Vector step) override;

  Matrix jacobian() const { return jacobian_; }
  // J^T J
  Matrix gram_matrix();

 private:
  bool factor_normal_equations(double shift);
  void factor_jacobian(double shift);

  Matrix jacobian_, gram_, cholesky_;
  Vector expanded_;  // the entries of a Jacobian that is stored sparse
  PivotedQr qr_;
  Vector image_;
  int qr_rows_ = 0;  // 0 if the factor is Cholesky's
  bool has_gram_ = false;
};

// Factors the augmented system [-I J; J^T shift I], which stays sparse when a row of J is dense.
class SparseGaussNewtonModel final : public GaussNewtonModel {
 public:
  SparseGaussNewtonModel(const Shape& shape, Scaling scaling, const Options& options,
                         Workspace& workspace);

  bool factor(double shift) override;
  void solve(Vector v) override;

 private:
  Pattern pattern_;
  SymmetricFactorization factorization_;
  Vector values_, solution_;
};

// By the option linear_solver, or else by the size and fill of J.
bool has_sparse_jacobian(const Shape& shape, const Options& options);

// Returns use(model), with the kind of model that suits the Jacobian.
template <class Use>
auto with_gauss_newton_model(const Shape& shape, GaussNewtonModel::Scaling scaling,
                             const Options& options, Workspace& workspace, Use use) {
  if (has_sparse_jacobian(shape, options)) {
    SparseGaussNewtonModel model(shape, scaling, options, workspace);
    return use(model);
  }
  DenseGaussNewtonModel model(shape, scaling, options, workspace);
  return use(model);
}

}  // namespace talweg
