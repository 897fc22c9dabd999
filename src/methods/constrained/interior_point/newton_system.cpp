#include "methods/constrained/interior_point/newton_system.hpp"

namespace talweg::interior {
namespace {

constexpr double kFirstShift = 1e-4;
constexpr double kLeastShift = 1e-40;
constexpr double kLargestShift = 1e40;

// The fraction-to-the-boundary rule, for quantities whose fastest relative fall is given. The
// margin is a hundredth, and shrinks only as full steps come within reach.
double longest_step(double fall, double least_margin) {
  if (fall <= 0.99) return 1;
  const double margin = std::min(0.01, std::max({1 - 1 / fall, least_margin, 1e-10}));
  return std::min(1.0, (1 - margin) / fall);
}

}  // namespace

NewtonSystem::NewtonSystem(const BarrierProblem& problem, LagrangianCurvature& curvature,
                           Task& task)
    : problem_(problem), model_(task.model), curvature_(curvature), kkt_(curvature, task) {
  for (Vector* v : {&sigma_, &gradient_, &solution_}) {
    *v = task.workspace.uninitialized<double>(model_.n + model_.m);
  }
  goal_ = task.workspace.uninitialized<double>(problem.bound_count());
}

void NewtonSystem::load(const Iterate& iterate, double objective_weight) {
  const Point& point = iterate.point;
  kkt_.assemble(point);
  model_.lagrangian_gradient(point, objective_weight, point.lambda, gradient_.first(model_.n));
  copy_scaled(-1, point.lambda, gradient_.from(model_.n));
  fill(0, sigma_);
  for (int k = 0; k < problem_.bound_count(); ++k) {
    sigma_[problem_.bounds[k].index] += iterate.z[k] / iterate.gap[k];
  }
  // A constant slack is infinitely stiff, and that of a constraint without bounds next to free.
  for (int j = 0; j < model_.m; ++j) {
    double& stiffness = sigma_[model_.n + j];
    stiffness = model_.is_equality(j) ? kInfinity : std::max(stiffness, 1e-100);
  }
}

Inertia NewtonSystem::try_factor() {
  const int n = model_.n;
  const Vector diagonal = solution_;
  for (int i = 0; i < n; ++i) diagonal[i] = sigma_[i] + shift_;
  for (int i = n; i < n + model_.m; ++i) diagonal[i] = 1 / sigma_[i] + softness_;
  return kkt_.factor(diagonal);
}

// Too few negative eigenvalues show dependent constraints; too few positive ones, curvature that
// is not positive on their null space.
bool NewtonSystem::correct_inertia(double usual_softness) {
  shift_ = 0;
  for (int raises = 0; shift_ < kLargestShift && softness_ < kLargestShift;) {
    const Inertia inertia = try_factor();
    if (inertia.positive == model_.n && (inertia.zero == 0 || softness_ > 0)) {
      if (shift_ > 0) last_shift_ = shift_;
      return true;
    }
    if (inertia.negative < model_.m && (softness_ == 0 || inertia.positive > model_.n)) {
      softness_ = std::max(100 * softness_, usual_softness);
    } else if (shift_ == 0) {
      shift_ = last_shift_ == 0 ? kFirstShift : std::max(kLeastShift, last_shift_ / 3);
    } else {
      shift_ *= last_shift_ == 0 || ++raises > 3 ? 100 : 8;
    }
  }
  softness_ = 0;
  return false;
}

bool NewtonSystem::factor(const Iterate& iterate, double mu) {
  load(iterate, 1);
  const double usual_softness = 1e-8 * std::sqrt(std::sqrt(std::clamp(mu, 1e-9, 1.0)));
  // Constraints that were dependent twice running mostly stay so: test them only now and then.
  soft_streak_ = softness_ > 0 ? soft_streak_ + 1 : 0;
  softness_ = stays_soft_ || (soft_streak_ >= 2 && soft_streak_ % 8 != 0) ? usual_softness : 0;
  return correct_inertia(usual_softness);
}

void NewtonSystem::aim(double mu) {
  mu_ = margin_ = mu;
  fill(mu, goal_);
}

bool NewtonSystem::solve(const Iterate& iterate, double mu, Step& step) {
  aim(mu);
  return solve_again(iterate, iterate.residual, step);
}

bool NewtonSystem::predict(const Iterate& iterate, Step& step) {
  aim(0);
  return solve_again(iterate, iterate.residual, step, false);
}

bool NewtonSystem::correct(const Iterate& iterate, double mu, Step& step) {
  aim(mu);
  // The second-order term arises only as far as the step is taken.
  const double length = std::min(step.primal_limit, step.dual_limit);
  for (int k = 0; k < problem_.bound_count(); ++k) {
    const Bound& bound = problem_.bounds[k];
    goal_[k] -= length * bound.sign * step.w[bound.index] * step.z[k];
  }
  return solve_again(iterate, iterate.residual, step);
}

// Where gap and z fall together, their product has a double root, and Newton's step goes half way.
bool NewtonSystem::close_weak_bounds(const Iterate& iterate, Step& step) {
  margin_ = 1e-3;
  for (int k = 0; k < problem_.bound_count(); ++k) {
    goal_[k] = iterate.gap[k] * iterate.z[k] * (problem_.is_weak(iterate, k) ? -1 : 1);
  }
  return solve_again(iterate, iterate.residual, step);
}

bool NewtonSystem::solve_again(const Iterate& iterate, ConstVector residual, Step& step,
                               bool refined) {
  const int n = model_.n;
  const Vector force = step.w;
  copy_scaled(-1, gradient_, force);
  for (int k = 0; k < problem_.bound_count(); ++k) {
    const Bound& bound = problem_.bounds[k];
    force[bound.index] += bound.sign * (goal_[k] / iterate.gap[k] - mu_ * bound.pull);
  }
  copy(force.first(n), solution_.first(n));
  for (int j = 0; j < model_.m; ++j) {
    solution_[n + j] = force[n + j] / sigma_[n + j] - (residual.empty() ? 0 : residual[j]);
  }
  if (!all_finite(solution_)) return false;
  kkt_.solve(solution_, refined);
  copy(solution_.first(n), step.w.first(n));
  copy(solution_.from(n), step.lambda);
  for (int i = n; i < n + model_.m; ++i) step.w[i] = (force[i] + solution_[i]) / sigma_[i];
  return all_finite(step.w) && complete(iterate, step);
}

// Derives the step of z and the limits from that of w.
bool NewtonSystem::complete(const Iterate& iterate, Step& step) const {
  double primal_fall = 0;
  double dual_fall = 0;
  for (int k = 0; k < problem_.bound_count(); ++k) {
    const Bound& bound = problem_.bounds[k];
    const double inverse = 1 / iterate.gap[k];
    const double growth = bound.sign * step.w[bound.index] * inverse;
    step.z[k] = goal_[k] * inverse - iterate.z[k] * (1 + growth);
    primal_fall = std::max(primal_fall, -growth);
    dual_fall = std::max(dual_fall, -step.z[k] / iterate.z[k]);
  }
  step.primal_limit = longest_step(primal_fall, margin_);
  step.dual_limit = longest_step(dual_fall, margin_);
  return step.primal_limit > 0 && all_finite(step.z);
}

// With lambda = r / |r| and a softness of |r|, the system is (H + J^T J / |r|) dx = -J^T lambda.
bool NewtonSystem::solve_for_restoration(const Iterate& iterate, double nu, double damping,
                                         Step& step) {
  load(iterate, 0);
  for (int i = 0; i < model_.n; ++i) {
    sigma_[i] += damping / std::max(1.0, square(iterate.point.x[i]));
  }
  softness_ = iterate.violation;
  const bool is_factored = correct_inertia(softness_);
  softness_ = 0;
  aim(nu);
  return is_factored && solve_again(iterate, {}, step);
}

void NewtonSystem::estimate_multipliers(Iterate& iterate) {
  const int n = model_.n;
  Point& point = iterate.point;
  // The multipliers of linear constraints have no part in the Hessian, and so none in the step.
  bool is_needed = false;
  const Vector diagonal = sigma_;
  fill(1, diagonal);
  for (int j = 0; j < model_.m; ++j) {
    if (!model_.is_equality(j)) continue;
    point.lambda[j] = 0;
    diagonal[n + j] = 1e-10;
    is_needed |= model_.is_linear.empty() || !model_.is_linear[j];
  }
  if (!is_needed || max_norm(point.gradient) == 0) return;

  model_.lagrangian_gradient(point, 1, point.lambda, solution_.first(n));
  fill(0, solution_.from(n));
  for (int k = 0; k < problem_.bound_count(); ++k) {
    const Bound& bound = problem_.bounds[k];
    if (bound.index < n) solution_[bound.index] -= bound.sign * iterate.z[k];
  }
  curvature_.prepare_without_objective(point, false);
  kkt_.assemble(point);
  if (!all_finite(solution_) || kkt_.factor(diagonal).positive != n) return;
  kkt_.solve(solution_, false);
  if (!all_finite(solution_) || max_norm(solution_.from(n)) > kLargestEstimate) return;
  for (int j = 0; j < model_.m; ++j) {
    if (model_.is_equality(j)) point.lambda[j] = -solution_[n + j];
  }
}

}  // namespace talweg::interior
