#include "steps/trust_region/hessian_models.hpp"

#include "steps/curvature/bfgs.hpp"
#include "steps/curvature/secant_update.hpp"

namespace talweg {
namespace {

// With nothing known, the curvature that makes the first step a tenth as long as x.
double first_curvature(const Point& point) {
  return 10 * norm(point.gradient) / std::max(1.0, norm(point.x));
}

}  // namespace

HessianMatrix::HessianMatrix(Model& model, Workspace& workspace)
    : model_(model),
      pattern_(model.hessian_pattern()),
      values_(workspace.uninitialized<double>(pattern_.size())) {}

void HessianMatrix::move_to(const Point& point) {
  if (!model_.hessian(point, 1, point.lambda, values_)) fill(0, values_);
}

bool HessianMatrix::measure_error(const Point& point, const Point& other, ConstVector p,
                                  ModelError& error) {
  multiply_symmetric(lower_triangle(), p, error.product);
  subtract(other.gradient, point.gradient, error.quadratic);
  add_scaled(-1, error.product, error.quadratic);
  return true;
}

void HessianProducts::move_to(const Point& point) {
  point_ = &point;
  failed_ = false;
}

bool HessianProducts::apply(ConstVector v, Vector product) {
  failed_ = failed_ || !model_.hessian_product(*point_, 1, point_->lambda, v, product);
  if (failed_) fill(0, product);
  return true;
}

SecantModel::SecantModel(int n, int update, Workspace& workspace)
    : update_(update),
      b_(n, n, workspace),
      pattern_(Pattern::lower_triangle(n, workspace)),
      values_(workspace.uninitialized<double>(pattern_.size())),
      s_(workspace.uninitialized<double>(n)),
      y_(workspace.uninitialized<double>(n)),
      scratch_(workspace.uninitialized<double>(3 * Index{n})) {}

void SecantModel::move_to(const Point& point) {
  if (steps_ == 0 || !all_finite(b_)) set_diagonal_matrix(first_curvature(point), b_);
  for (int i = 0; i < b_.rows; ++i) copy(b_.column(i).first(i + 1), pattern_.row_of(values_, i));
}

void SecantModel::learn(const Point& from, const Point& to) {
  subtract(to.x, from.x, s_);
  subtract(to.gradient, from.gradient, y_);
  const double sy = dot(s_, y_);
  // The first step sets the scale (Shanno and Phua, 1978).
  if (steps_++ == 0 && sy > 0) set_diagonal_matrix(sy / dot(s_, s_), b_);
  if (keeps_definiteness(update_) && !(sy > 0)) {
    const Vector b_times_s = scratch_.first(s_.size());
    multiply(b_, s_, b_times_s);
    damp_powell(s_, b_times_s, y_);
  }
  update_secant(update_, b_, s_, y_, scratch_);
}

LimitedMemoryModel::LimitedMemoryModel(int n, int memory, Workspace& workspace)
    : pairs_(n, memory, workspace),
      s_(workspace.uninitialized<double>(n)),
      y_(workspace.uninitialized<double>(n)) {}

void LimitedMemoryModel::move_to(const Point& point) {
  if (pairs_.pairs() == 0) pairs_.set_theta(first_curvature(point));
}

void LimitedMemoryModel::learn(const Point& from, const Point& to) {
  subtract(to.x, from.x, s_);
  subtract(to.gradient, from.gradient, y_);
  // Pairs that no longer describe f would hold the steps short for good.
  if (!pairs_.add(s_, y_)) pairs_.clear();
}

bool LimitedMemoryModel::restart() {
  const bool had_learnt = pairs_.pairs() > 1;
  pairs_.clear();
  return had_learnt;
}

bool LimitedMemoryModel::apply(ConstVector v, Vector product) {
  pairs_.multiply(v, product);
  return true;
}

}  // namespace talweg
