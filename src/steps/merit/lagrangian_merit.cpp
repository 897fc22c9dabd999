#include "steps/merit/lagrangian_merit.hpp"

namespace talweg {

LagrangianMerit::LagrangianMerit(const Model& model, Workspace& workspace)
    : model_(model),
      slack_(workspace.uninitialized<double>(model.m)),
      slack_step_(workspace.uninitialized<double>(model.m)),
      multiplier_step_(workspace.uninitialized<double>(model.m)) {}

Merit::Start LagrangianMerit::aim(const Point& point, const Subproblem& subproblem,
                                  double curvature) {
  // The slope is `unpenalized` less rho times `closing`.
  double unpenalized = dot(point.gradient, subproblem.step());
  double closing = 0;
  double noise = model_.objective_noise(point.f);
  for (int j = 0; j < model_.m; ++j) {
    const auto in_range = [&](double c) { return c - model_.excess(j, c); };
    const double c = point.c[j];
    const double c_step = subproblem.solver.row_values()[j];
    slack_[j] = in_range(rho_ > 0 ? c + point.lambda[j] / rho_ : c);  // where the merit is least
    slack_step_[j] = in_range(c + c_step) - slack_[j];
    multiplier_step_[j] = subproblem.solver.multipliers()[j] - point.lambda[j];
    const double gap = c - slack_[j];
    const double gap_step = c_step - slack_step_[j];
    unpenalized += point.lambda[j] * gap_step + multiplier_step_[j] * gap;
    closing -= gap * gap_step;
    noise += (std::abs(point.lambda[j]) + std::abs(multiplier_step_[j])) *
             (subproblem.noise()[j] + model_.constraint_noise(j, c));
  }
  // The least rho for a slope of -|d^T H d| / 2. One that is far larger comes down by degrees.
  const double shortfall = unpenalized + 0.5 * std::abs(curvature);
  if (closing > 0 && std::isfinite(shortfall / closing)) {
    const double least = shortfall / closing;
    rho_ = rho_ < least ? 2 * least : std::max(0.5 * rho_, std::min(rho_, 4 * least));
    if (rho_ == 0) rho_ = std::abs(curvature) / closing;
  }
  return {unpenalized - rho_ * closing, 10 * noise};
}

double LagrangianMerit::change(const Point& point, const Point& trial, double t) const {
  double sum = trial.f - point.f;
  for (int j = 0; j < model_.m; ++j) {
    const double before = point.c[j] - slack_[j];
    const double after = trial.c[j] - (slack_[j] + t * slack_step_[j]);
    sum += (after - before) * (point.lambda[j] + 0.5 * rho_ * (after + before)) +
           t * multiplier_step_[j] * after;
  }
  return sum;
}

}  // namespace talweg
