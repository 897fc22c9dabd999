#include "steps/curvature/dense_hessian.hpp"

#include "steps/curvature/bfgs.hpp"
#include "steps/curvature/secant_update.hpp"
#include "support/error.hpp"

namespace talweg {
namespace {

void scale(double factor, Matrix out) {
  scale(factor, Vector(out.data, Index{out.rows} * out.columns));
}

}  // namespace

int chosen_dense_curvature(const Task& task, const char* algorithm) {
  const Model& model = task.model;
  const bool has_hessian = model.supplied.hessian || model.supplied.hessian_product;
  switch (task.options.curvature) {
    case TALWEG_CURVATURE_AUTO:
      if (has_hessian) return TALWEG_CURVATURE_EXACT;
      return model.is_least_squares ? TALWEG_CURVATURE_GAUSS_NEWTON : TALWEG_CURVATURE_QUASI_NEWTON;
    case TALWEG_CURVATURE_EXACT:
      if (has_hessian) break;
      fail(TALWEG_ERROR_UNSUPPORTED,
           "curvature=exact needs a callback for the Hessian or its products");
    case TALWEG_CURVATURE_GAUSS_NEWTON:
      if (model.is_least_squares) break;
      fail(TALWEG_ERROR_UNSUPPORTED, "curvature=gauss_newton needs a problem given by residuals");
    case TALWEG_CURVATURE_LIMITED_MEMORY:
      fail(TALWEG_ERROR_UNSUPPORTED, algorithm,
           " keeps a dense matrix and does not take curvature=limited_memory; interior_point does");
    case TALWEG_CURVATURE_NONE:
      fail(TALWEG_ERROR_UNSUPPORTED, algorithm,
           " does not take curvature=none; algorithm=slp works with linear models");
    default:
      break;
  }
  return task.options.curvature;
}

DenseHessian::DenseHessian(Model& model, int source, Workspace& workspace)
    : model_(model), source_(source) {
  if (source == TALWEG_CURVATURE_NONE) return;
  matrix_ = Matrix(workspace.uninitialized<double>(Index{model.n} * model.n), model.n, model.n);
  if (is_exact()) {
    values_ = workspace.uninitialized<double>(model.hessian_pattern().size());
    return;
  }
  s_ = workspace.uninitialized<double>(model.n);
  y_ = workspace.uninitialized<double>(model.n);
  scratch_ = workspace.uninitialized<double>(3 * model.n);
  if (source == TALWEG_CURVATURE_GAUSS_NEWTON) {
    remainder_ = Matrix(model.n, model.n, workspace);
    values_ = workspace.uninitialized<double>(model.p);
  }
}

Matrix DenseHessian::at(const Point& point, double objective_weight) {
  if (is_exact()) {
    if (!model_.hessian(point, objective_weight, point.lambda, values_)) fill(0, values_);
    expand_symmetric({model_.hessian_pattern(), values_}, matrix_);
  } else if (source_ == TALWEG_CURVATURE_GAUSS_NEWTON) {
    form_gauss_newton(point);
  } else if (source_ == TALWEG_CURVATURE_QUASI_NEWTON && updates_ == 0) {
    start_bfgs(point);
  }
  return matrix_;
}

void DenseHessian::learn(const Point& from, const Point& to) {
  if (source_ == TALWEG_CURVATURE_QUASI_NEWTON) learn_bfgs(from, to);
  if (source_ == TALWEG_CURVATURE_GAUSS_NEWTON) learn_remainder(from, to);
}

bool DenseHessian::forget() {
  if (updates_ == 0) return false;
  updates_ = 0;
  fill(0, remainder_);
  return true;
}

// A diagonal matrix under which steepest descent moves the variables by about their own size.
void DenseHessian::start_bfgs(const Point& point) {
  const Vector size = s_;
  double largest_change = 0;
  for (int i = 0; i < model_.n; ++i) {
    size[i] = std::max(1.0, std::abs(point.x[i]));
    const bool is_held =
        point.x[i] == (point.gradient[i] > 0 ? model_.x_lower[i] : model_.x_upper[i]);
    if (!is_held) largest_change = std::max(largest_change, std::abs(point.gradient[i]) * size[i]);
  }
  if (!(largest_change > 1e-150 && largest_change < 1e150)) largest_change = 1;
  fill(0, matrix_);
  for (int i = 0; i < model_.n; ++i) matrix_(i, i) = largest_change / size[i] / size[i];
}

void DenseHessian::learn_bfgs(const Point& from, const Point& to) {
  const Vector b_times_s = scratch_.first(model_.n);
  subtract(to.x, from.x, s_);
  model_.lagrangian_gradient(to, 1, to.lambda, y_);
  model_.lagrangian_gradient(from, 1, to.lambda, b_times_s);
  add_scaled(-1, b_times_s, y_);
  multiply(matrix_, s_, b_times_s);

  // BFGS soon mends a curvature that is too low, but is slow to mend one that is too high. So the
  // first pair sets the scale, and later ones may lower it (Oren and Luenberger, 1974).
  const double ratio = dot(s_, y_) / dot(s_, b_times_s);
  double factor = 1;
  if (updates_ == 0 && ratio > 0) factor = std::clamp(ratio, 1e-2, 1e8);
  if (updates_ > 0 && ratio > 0 && ratio < 0.5) factor = std::max(ratio, 0.1);
  if (factor != 1) {
    scale(factor, matrix_);
    scale(factor, b_times_s);
  }
  damp_powell(s_, b_times_s, y_);
  if (update_bfgs(matrix_, s_, b_times_s, y_)) ++updates_;
}

void DenseHessian::form_gauss_newton(const Point& point) {
  const SparseMatrix columns = model_.residual_jacobian_transposed(point);
  if (columns.pattern.dense) {
    gram(Matrix(point.residual_jacobian, model_.p, model_.n), matrix_);
  } else {
    for (int j = 0; j < model_.n; ++j) {
      fill(0, values_);
      columns.add_row(j, 1, values_);
      for (int i = j; i < model_.n; ++i) matrix_(i, j) = columns.row_dot(i, values_);
    }
    mirror_lower(matrix_);
  }
  for (int j = 0; j < model_.n && needs_remainder_; ++j)
    add_scaled(1, remainder_.column(j), matrix_.column(j));
  if (!all_finite(matrix_)) fill(0, matrix_);
}

// The remainder, the residuals' and constraints' Hessians weighted by the residuals and the
// multipliers, is indefinite, and must fade as fast as those weights do.
void DenseHessian::learn_remainder(const Point& from, const Point& to) {
  const Vector before = scratch_.first(model_.n);
  subtract(to.x, from.x, s_);
  model_.lagrangian_gradient(to, 1, to.lambda, y_);
  multiply(model_.residual_jacobian_transposed(from), to.residuals, before);
  add_transposed_product(model_.jacobian(from), to.lambda, before);
  add_scaled(-1, before, y_);
  multiply(remainder_, s_, before);
  // While f falls fast, the residuals are small enough to do without it (Fletcher and Xu, 1987).
  needs_remainder_ = !(to.f < 0.8 * from.f);
  const double ratio = std::abs(dot(s_, y_) / dot(s_, before));
  if (ratio < 1) scale(ratio, remainder_);
  if (update_secant(TALWEG_UPDATE_SR1, remainder_, s_, y_, scratch_)) ++updates_;
}

}  // namespace talweg
