#include "steps/trust_region/subproblem.hpp"

namespace talweg {
namespace {

constexpr int kMostFaces = 20;
constexpr int kSmallestToSweep = 500;  // variables
// Bounds are released for as long as that adds this share to the decrease.
constexpr double kLeastGain = 1e-3;

}  // namespace

Subproblem::Subproblem(const Shape& shape, QuadraticModel& model, BallStep& ball,
                       Workspace& workspace)
    : shape_(shape), model_(model), ball_(ball) {
  for (Vector* v : {&scaled_gradient_, &step_, &direction_, &product_}) {
    *v = workspace.uninitialized<double>(shape.n);
  }
  if (!shape.has_bounds) return;
  for (Vector* v : {&lower_, &upper_, &free_, &slope_, &move_}) {
    *v = workspace.uninitialized<double>(shape.n);
  }
}

void Subproblem::centre(const Point& point) {
  point_ = &point;
  model_.move_to(point);
  const ConstVector scales = model_.scales();
  gradient_ = point.gradient;
  if (!scales.empty()) {
    for (int i = 0; i < shape_.n; ++i) scaled_gradient_[i] = point.gradient[i] / scales[i];
    gradient_ = scaled_gradient_;
  }
  if (!shape_.has_bounds) {
    gradient_norm_ = norm(gradient_);
    return;
  }
  subtract(shape_.x_lower, point.x, lower_);
  subtract(shape_.x_upper, point.x, upper_);
  if (!scales.empty()) {
    multiply_entries(scales, lower_);
    multiply_entries(scales, upper_);
  }
  start_at_zero();
  gradient_norm_ = norm(direction_);
}

double Subproblem::size_of_point() const {
  const ConstVector scales = model_.scales();
  if (scales.empty()) return norm(point_->x);
  for (int i = 0; i < shape_.n; ++i) product_[i] = scales[i] * point_->x[i];
  return norm(product_);
}

void Subproblem::correct(ConstVector correction) {
  if (correction.empty()) return;
  for (Index i = 0; i < lower_.size(); ++i) {
    const double corrected = step_[i] + correction[i];
    if (corrected < lower_[i] || corrected > upper_[i]) return;
  }
  add_scaled(1, correction, step_);
}

bool Subproblem::take_step(Vector x) const {
  const ConstVector scales = model_.scales();
  if (scales.empty()) {
    combine(point_->x, 1, step_, x);
  } else {
    for (int i = 0; i < shape_.n; ++i) x[i] = point_->x[i] + step_[i] / scales[i];
  }
  for (Index i = 0; i < lower_.size(); ++i) {
    x[i] = step_[i] <= lower_[i]   ? shape_.x_lower[i]
           : step_[i] >= upper_[i] ? shape_.x_upper[i]
                                   : shape_.clamped(i, x[i]);
  }
  return !same_bits(x, point_->x);
}

// Frees the variables inside the box, and on request those that the model pulls back into it.
// False if none is free, or if none was released on request.
bool Subproblem::choose_face(bool releases) {
  double work = 0, length = 0;
  bool any = false;
  for (int i = 0; i < shape_.n; ++i) {
    const bool inside = lower_[i] < step_[i] && step_[i] < upper_[i];
    free_[i] = inside;
    any |= inside;
    work -= free_[i] * slope_[i] * step_[i];
    length += free_[i] * square(step_[i]);
  }
  if (!releases) return any;
  const double shift = work > 0 ? work / length : 0;  // the multiplier of the radius
  any = false;
  for (int i = 0; i < shape_.n; ++i) {
    const double pull = -(slope_[i] + shift * step_[i]);
    if (free_[i] == 0 && (step_[i] <= lower_[i] ? pull > 0 : pull < 0)) {
      free_[i] = 1;
      any = true;
    }
  }
  return any;
}

StepQuality Subproblem::solve(double radius) {
  if (!shape_.has_bounds) return ball_.minimize(gradient_, radius, step_);
  find_cauchy_point(radius);
  bool solved_face = !choose_face(false);
  double before_release = 0;
  for (int faces = 0; faces < kMostFaces; ++faces) {
    if (solved_face) {
      if (decrease_ - before_release <= kLeastGain * decrease_ || !choose_face(true)) break;
      before_release = decrease_;
      if (shape_.n >= kSmallestToSweep) {
        sweep(radius);
        choose_face(true);
      }
    }
    copy(step_, direction_);
    ball_.improve(free_, slope_, radius, direction_);
    subtract(direction_, step_, direction_);
    const Trial trial = max_norm(direction_) > 0 ? search_back(1) : Trial{};
    if (trial.change < 0) accept(trial);
    solved_face = !(trial.change < 0) || !trial.bent || !choose_face(false);
  }
  return {decrease_, norm(step_)};
}

StepQuality Subproblem::escape(double radius) {
  if (!shape_.has_bounds) {
    if (!ball_.find_negative_curvature({}, step_)) return {};
    scale((slope() > 0 ? -radius : radius) / norm(step_), step_);
    if (!model_.apply(step_, product_)) return {};
    return {-slope() - dot(step_, product_) / 2, radius};
  }
  // A bound that bears no weight may be left. But the direction that is found may cross such
  // bounds in both senses: then the variables inside the box are tried alone.
  start_at_zero();
  for (const bool leaves_bounds : {true, false}) {
    for (int i = 0; i < shape_.n; ++i) {
      free_[i] = (lower_[i] < 0 && upper_[i] > 0) ||
                 (leaves_bounds && std::abs(gradient_[i]) <= gradient_norm_);
    }
    if (!ball_.find_negative_curvature(free_, direction_)) break;
    scale(radius / norm(direction_), direction_);
    const double forwards = search_back(1).change;
    scale(-1, direction_);
    Trial best = search_back(1);
    if (forwards < best.change) {
      scale(-1, direction_);
      best = search_back(1);
    }
    if (best.change < 0) {
      accept(best);
      return {decrease_, best.length};
    }
  }
  return {};
}

}  // namespace talweg
