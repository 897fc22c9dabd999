#include "steps/merit/han_merit.hpp"

namespace talweg {

double next_weight(double weight, double least) {
  if (weight < least) return std::max(1.5 * weight, least);
  return weight > 1.1 * least ? 0.5 * (weight + least) : weight;
}

HanMerit::HanMerit(const Model& model, Workspace& workspace)
    : penalty_{model, workspace.vector(model.m)},
      past_c_(workspace.uninitialized<double>(kMemory * model.m), model.m, kMemory) {}

void HanMerit::follow_multipliers(const Point& point, const StepProgram& subproblem) {
  const ConstVector multipliers = subproblem.solver.multipliers();
  const ConstVector elastic = subproblem.program.weights;
  const double largest = max_norm(multipliers);
  const double margin = std::max({0.01 * largest, kRootEpsilon * max_norm(point.gradient), 1e-100});
  for (int j = 0; j < penalty_.model.m; ++j) {
    double& weight = penalty_.weights[j];
    // An elastic step descends for the weights that it was computed with.
    const bool is_elastic = !elastic.empty() && elastic[j] < kInfinity;
    weight = is_elastic ? elastic[j] : next_weight(weight, std::abs(multipliers[j]) + margin);
  }
}

Merit::Start HanMerit::aim(const Point& point, const StepProgram& subproblem, double curvature) {
  follow_multipliers(point, subproblem);
  const double objective_slope = dot(point.gradient, subproblem.step());
  double feasibility = penalty_.promised_feasibility(point, subproblem);
  double noise = penalty_.noise(point, subproblem);
  // Multipliers bound the weights that are needed only if the step curves upwards.
  const double needed = 1.1 * (objective_slope + 0.5 * std::max(curvature, 0.0));
  if (feasibility < needed && feasibility > noise && needed < 1e3 * feasibility) {
    scale(needed / feasibility, penalty_.weights);
    noise *= needed / feasibility;
    feasibility = needed;
  }

  double allowance = 0;
  const double violation = penalty_.weighted_violation(point.c);
  for (int k = 0; k < std::min<Index>(remembered_, kMemory); ++k) {
    const double past_violation = penalty_.weighted_violation(past_c_.column(k));
    allowance = std::max(allowance, past_f_[k] - point.f + (past_violation - violation));
  }
  // A rise that dwarfs the promised decrease is no effect of curved constraints.
  const double slope = objective_slope - feasibility;
  return {slope, noise, std::min(allowance, 100 * std::abs(slope))};
}

void HanMerit::remember(const Point& point) {
  const int slot = static_cast<int>(remembered_++ % kMemory);
  past_f_[slot] = point.f;
  copy(point.c, past_c_.column(slot));
}

void HanMerit::reset() {
  fill(0, penalty_.weights);
  remembered_ = 0;
}

}  // namespace talweg
