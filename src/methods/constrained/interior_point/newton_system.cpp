#include "methods/constrained/interior_point/newton_system.hpp"

namespace talweg::interior {
namespace {

constexpr double kFirstShift = 1e-4;
constexpr double kLeastShift = 1e-40;
constexpr double kLargestShift = 1e40;
constexpr double kLargestEstimate = 1e3;

}  // namespace

NewtonSystem::NewtonSystem(const BarrierProblem& problem, LagrangianCurvature& curvature,
                           Task& task)
    : problem_(problem), model_(task.model), curvature_(curvature), kkt_(curvature, task) {
  Workspace& workspace = task.workspace;
  for (Vector* v : {&sigma_, &gradient_, &diagonal_, &solution_}) {
    *v = workspace.uninitialized<double>(model_.n + model_.m);
  }
  goal_ = workspace.uninitialized<double>(problem.bound_count());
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
  for (int i = 0; i < n; ++i) diagonal_[i] = sigma_[i] + shift_;
  for (int i = n; i < n + model_.m; ++i) diagonal_[i] = 1 / sigma_[i] + softness_;
  return kkt_.factor(diagonal_);
}

// Too few negative eigenvalues show dependent constraints; too few positive ones, curvature that
// is not positive on their null space.
bool NewtonSystem::correct_inertia(double usual_softness) {
  const double least_shift = shift_;
  int raises = 0;
  while (shift_ < kLargestShift) {
    const Inertia inertia = try_factor();
    if (inertia.positive == model_.n && (inertia.zero == 0 || softness_ > 0)) {
      if (shift_ > least_shift) last_shift_ = shift_;
      shift_rose_ = raises > 0;
      return true;
    }
    if (inertia.negative < model_.m && (softness_ == 0 || inertia.positive > model_.n)) {
      if (softness_ > kLargestShift) return false;
      softness_ = std::max(100 * softness_, usual_softness);
    } else if (shift_ == 0) {
      shift_ = last_shift_ == 0 ? TUNE(DFIRST, kFirstShift)
                                : std::max(kLeastShift, last_shift_ / TUNE(DDOWN, 3));
    } else {
      shift_ *= last_shift_ == 0 || raises >= 3 ? TUNE(DUP0, 100) : TUNE(DUP, 8);
      ++raises;
    }
  }
  return false;
}

bool NewtonSystem::factor(const Iterate& iterate, double mu, double least_shift) {
  load(iterate, 1);
  const double usual_softness = TUNE(DC, 1e-8) * std::sqrt(std::sqrt(std::clamp(mu, 1e-9, 1.0)));
  // Constraints that were dependent several times running mostly stay so.
  soft_streak_ = softness_ > 0 ? soft_streak_ + 1 : 0;
  softness_ = soft_streak_ % 8 >= 2 ? usual_softness : 0;
  shift_ = least_shift;
  return correct_inertia(usual_softness);
}

void NewtonSystem::aim(const Iterate&, double mu, const Step* predictor) {
  mu_ = mu;
  fill(mu, goal_);
  if (predictor == nullptr) return;
  const double damp =
      TUNE(CDAMP, 0) == 1   ? predictor->primal_limit * predictor->dual_limit
      : TUNE(CDAMP, 0) == 2 ? std::min(predictor->primal_limit, predictor->dual_limit)
      : TUNE(CDAMP, 0) == 3 ? std::max(predictor->primal_limit, predictor->dual_limit)
                            : 1;
  for (int k = 0; k < problem_.bound_count(); ++k) {
    const Bound& bound = problem_.bounds[k];
    goal_[k] -= damp * bound.sign * predictor->w[bound.index] * predictor->z[k];
  }
}

bool NewtonSystem::find_step(const Iterate& iterate, ConstVector residual, bool refined,
                             Step& step) {
  const int n = model_.n;
  const View<const Bound> bounds = problem_.bounds;
  const Vector force = step.w;
  copy_scaled(-1, gradient_, force);
  for (int k = 0; k < bounds.size(); ++k) {
    force[bounds[k].index] += bounds[k].sign * (goal_[k] / iterate.gap[k] - mu_ * bounds[k].pull);
  }
  copy(force.first(n), solution_.first(n));
  for (int j = 0; j < model_.m; ++j) {
    solution_[n + j] = force[n + j] / sigma_[n + j] - (residual.empty() ? 0 : residual[j]);
  }
  if (!all_finite(solution_)) return false;
  kkt_.solve(solution_, refined);
  if (!all_finite(solution_)) return false;
  copy(solution_.first(n), step.w.first(n));
  copy(solution_.from(n), step.lambda);
  for (int i = n; i < n + model_.m; ++i) step.w[i] = (force[i] + solution_[i]) / sigma_[i];

  // The fraction-to-the-boundary rule, from the fastest relative fall of a gap and of a z.
  double primal_fall = 0;
  double dual_fall = 0;
  for (int k = 0; k < bounds.size(); ++k) {
    const double inverse = 1 / iterate.gap[k];
    const double growth = bounds[k].sign * step.w[bounds[k].index] * inverse;
    step.z[k] = goal_[k] * inverse - iterate.z[k] * (1 + growth);
    primal_fall = std::max(primal_fall, -growth);
    dual_fall = std::max(dual_fall, -step.z[k] / iterate.z[k]);
  }
  const double fraction = std::clamp(1 - mu_, TUNE(TAU, 0.99), TUNE(TAUMAX, 1 - 1e-10));
  step.primal_limit = fraction / std::max(fraction, primal_fall);
  step.dual_limit = fraction / std::max(fraction, dual_fall);
  return step.primal_limit > 0 && all_finite(step.z);
}

bool NewtonSystem::solve(const Iterate& iterate, ConstVector residual, Step& step) {
  return find_step(iterate, residual, true, step);
}

bool NewtonSystem::predict(const Iterate& iterate, Step& step) {
  aim(iterate, 0);
  return find_step(iterate, iterate.residual, false, step);
}

// With lambda = r / |r|, a softness of |r| makes the system that of (H + J^T J / |r|) dx = -J^T
// lambda.
bool NewtonSystem::solve_for_restoration(const Iterate& iterate, double nu, double damping,
                                         Step& step) {
  load(iterate, 0);
  for (int i = 0; i < model_.n; ++i) {
    sigma_[i] += damping / std::max(1.0, square(iterate.point.x[i]));
  }
  shift_ = 0;
  softness_ = norm(iterate.residual);
  const bool is_factored = correct_inertia(softness_);
  softness_ = 0;
  aim(iterate, nu);
  return is_factored && find_step(iterate, {}, true, step);
}

void NewtonSystem::estimate_multipliers(Iterate& iterate) {
  const int n = model_.n;
  Point& point = iterate.point;
  bool is_needed = false;
  for (int j = 0; j < model_.m; ++j) {
    if (!model_.is_equality(j)) continue;
    point.lambda[j] = 0;
    is_needed |= model_.is_linear.empty() || !model_.is_linear[j];
  }
  if (!is_needed || !model_.has_objective || !TUNE(LSQ, 1)) return;

  model_.lagrangian_gradient(point, 1, point.lambda, solution_.first(n));
  fill(0, solution_.from(n));
  for (int k = 0; k < problem_.bound_count(); ++k) {
    const Bound& bound = problem_.bounds[k];
    if (bound.index < n) solution_[bound.index] -= bound.sign * iterate.z[k];
  }
  fill(1, diagonal_);
  for (int j = 0; j < model_.m; ++j) {
    if (model_.is_equality(j)) diagonal_[n + j] = TUNE(LSQD, 1e-10);
  }
  curvature_.prepare_without_objective(point, false);
  kkt_.assemble(point);
  kkt_.factor(diagonal_);
  kkt_.solve(solution_, false);
  if (!all_finite(solution_) || max_norm(solution_.from(n)) > TUNE(LMAX, kLargestEstimate)) return;
  for (int j = 0; j < model_.m; ++j) {
    if (model_.is_equality(j)) point.lambda[j] = -solution_[n + j];
  }
}

}  // namespace talweg::interior
