#include "methods/constrained/interior_point/barrier_weight.hpp"

namespace talweg::interior {
namespace {

// A barrier problem counts as solved at an error of this multiple of its mu.
constexpr double kSolved = 10;
// The floor of mu, as a share of the monitor's target: at first, and at the very least.
constexpr double kFirstFloor = 0.1;
constexpr double kLastFloor = 1e-9;

// The mean product of gaps and multipliers after the longest step.
double complementarity_after(const BarrierProblem& problem, const Iterate& iterate,
                             const Step& step) {
  double sum = 0;
  for (int k = 0; k < problem.bound_count(); ++k) {
    const Bound& bound = problem.bounds[k];
    sum += (iterate.gap[k] + step.primal_limit * bound.sign * step.w[bound.index]) *
           (iterate.z[k] + step.dual_limit * step.z[k]);
  }
  return sum / problem.bound_count();
}

}  // namespace

BarrierWeight::BarrierWeight(const BarrierProblem& problem, const Task& task)
    : problem_(problem),
      monitor_(task.monitor),
      is_adaptive_(task.options.barrier_update != TALWEG_BARRIER_UPDATE_MONOTONE),
      floor_share_(TUNE(FLOOR, kFirstFloor)) {}

void BarrierWeight::begin(double mu) {
  mu_ = problem_.bounds.empty() ? 0 : mu;
  ceiling_ = TUNE(CEIL, 1e4) * mu;
  recent_errors_.fill(kInfinity);
}

void BarrierWeight::lower() {
  mu_ = std::max(std::min(mu_, floor()), mu_ * std::min(0.2, std::sqrt(mu_)));
}

bool BarrierWeight::force_down() {
  if (mu_ <= floor()) {
    if (mu_ == 0 || floor_share_ <= kLastFloor) return false;
    floor_share_ /= 10;
  }
  is_free_ = false;
  lower();
  return true;
}

void BarrierWeight::hold(const Iterate& iterate) {
  if (!is_free_) return;
  is_free_ = false;
  held_ = TUNE(HELD, 0);
  mu_ = std::clamp(TUNE(HOLD, 0.8) * iterate.mean_complementarity(), floor(),
                   std::max(floor(), ceiling_));
}

bool BarrierWeight::makes_progress(const Iterate& iterate, const KktError& error) {
  const double total = error.stationarity + error.feasibility + iterate.mean_complementarity();
  if (TUNE(GLOB, 0) == 1) {
    const double margin = 1e-5 * std::min(1.0, total);
    if (!history_.accepts({iterate.violation + margin, iterate.point.f + margin})) return false;
    history_.add({iterate.violation, iterate.point.f});
    return true;
  }
  if (total > TUNE(PROG, 0.9999) * *std::max_element(recent_errors_.begin(), recent_errors_.end()))
    return false;
  recent_errors_[progress_count_++ % recent_errors_.size()] = total;
  return true;
}

bool BarrierWeight::predict_and_correct(const Iterate& iterate, NewtonSystem& system, Step& step) {
  if (!system.predict(iterate, step)) return false;
  const double mean = iterate.mean_complementarity();
  const double ratio = complementarity_after(problem_, iterate, step) / mean;
  const double predicted_length = std::min(step.primal_limit, step.dual_limit);
  double sigma = std::clamp(std::pow(ratio, TUNE(POW, 3)),
                            std::min(TUNE(SMIN, 1e-2), std::max(mean, last_)), TUNE(SMAX, 1));
  if (!system.is_newton())
    sigma = std::max(sigma, system.shift() > 0 ? TUNE(SNC, 0.2) : TUNE(SQN, 0.1));
  mu_ = std::max(floor(),
                 std::min(std::max(sigma * mean, std::min(mean, TUNE(SAFE, 0) * last_)), ceiling_));
  if (TUNE(CORR, 1) && (TUNE(CORRNC, 1) || system.shift() == 0)) {
    system.aim(iterate, mu_, &step);
    if (!system.solve(iterate, iterate.residual, step)) return false;
    // The corrector extrapolates, and can be far off.
    const double slope = dot(iterate.point.gradient, step.w.first(problem_.model.n)) +
                         mu_ * problem_.barrier_slope(iterate, step);
    const double price = std::abs(dot(iterate.residual, iterate.point.lambda)) +
                         std::abs(dot(iterate.residual, step.lambda));
    if (std::min(step.primal_limit, step.dual_limit) >= TUNE(CLEN, 0.9) * predicted_length &&
        complementarity_after(problem_, iterate, step) < TUNE(CCOMP, 2) * mean &&
        slope < 2 * price) {
      return true;
    }
  }
  system.aim(iterate, mu_);
  return system.solve(iterate, iterate.residual, step);
}

bool BarrierWeight::choose_step(const Iterate& iterate, NewtonSystem& system, Step& step) {
  if (!problem_.bounds.empty()) {
    const KktError error = problem_.error(iterate);
    last_ = std::max(error.stationarity, error.feasibility);
    const bool is_solved = error.at(mu_) <= kSolved * mu_;
    // The check has not passed, so a solved problem at the floor shows that the floor is too high.
    if (is_solved && mu_ <= floor() && floor_share_ > kLastFloor) floor_share_ /= 10;
    if (is_adaptive_ && (is_free_ || is_solved || (is_first_ && TUNE(FIRST, 1)) ||
                         (TUNE(EAGER, 0) && held_-- <= 0))) {
      if (makes_progress(iterate, error)) {
        is_free_ = true;
      } else if (is_free_) {
        hold(iterate);
      }
    }
    is_first_ = false;
    if (is_free_) return predict_and_correct(iterate, system, step);
    while (mu_ > floor() && error.at(mu_) <= kSolved * mu_) lower();
  }
  system.aim(iterate, mu_);
  return system.solve(iterate, iterate.residual, step);
}

}  // namespace talweg::interior
