#include "methods/constrained/interior_point/filter_search.hpp"

namespace talweg::interior {
namespace {

constexpr double kViolationMargin = 1e-5;
constexpr double kObjectiveMargin = 1e-8;
constexpr double kArmijo = 1e-8;
// The exponents of the switching condition.
constexpr double kSlopePower = 2.3;
constexpr double kViolationPower = 1.1;
constexpr int kMostCorrections = 4;

}  // namespace

FilterSearch::FilterSearch(const BarrierProblem& problem, NewtonSystem& system,
                           Workspace& workspace)
    : problem_(problem),
      system_(system),
      filter_(Filter::Envelope::straight, kViolationMargin, kObjectiveMargin),
      corrected_(problem.model.m > 0 ? problem.new_step() : Step{}),
      corrected_residual_(workspace.uninitialized<double>(problem.model.m)) {}

void FilterSearch::begin(const Iterate& start) {
  largest_violation_ = TUNE(TMAX, 1e4) * std::max(1.0, start.violation);
  small_violation_ = TUNE(TMIN, 1e-4) * std::max(1.0, start.violation);
}

void FilterSearch::refer_to(const Iterate& iterate, const Step& step, double mu) {
  if (mu != mu_) reset();
  mu_ = mu;
  slope_ = dot(iterate.point.gradient, step.w.first(problem_.model.n)) +
           mu * problem_.barrier_slope(iterate, step);
  objective_noise_ = 10 * (problem_.objective_noise(iterate) +
                           kEpsilon * mu * (std::abs(iterate.barrier) + problem_.bound_count()));
  violation_noise_ = problem_.violation_noise(iterate);
  reference_ = entry_of(iterate);
}

// A violation within its rounding error cannot be improved on.
Filter::Entry FilterSearch::entry_of(const Iterate& iterate) const {
  return {iterate.violation > violation_noise_ ? iterate.violation : 0, iterate.merit(mu_)};
}

// The switching condition: the step is for the objective, not for feasibility.
bool FilterSearch::promises_descent(double length) const {
  if (reference_.violation == 0) return true;
  return slope_ < 0 &&
         length * std::pow(-slope_, kSlopePower) > std::pow(reference_.violation, kViolationPower);
}

bool FilterSearch::is_acceptable(const Iterate& trial, double length) const {
  Filter::Entry entry = entry_of(trial);
  entry.objective -= objective_noise_;
  if (!(entry.violation <= largest_violation_) || !filter_.accepts(entry)) return false;
  const double rise = entry.objective - reference_.objective;
  if (reference_.violation <= small_violation_ && promises_descent(length)) {
    return rise <= TUNE(ARMIJO, kArmijo) * length * std::min(slope_, 0.0);
  }
  // A little feasibility is not worth an objective of another order of magnitude.
  if (rise > TUNE(RISE, 1e5) * std::max(1.0, std::abs(reference_.objective))) return false;
  return !filter_.forbids(reference_, entry);
}

bool FilterSearch::admit(const Iterate& trial, double length) {
  if (!is_acceptable(trial, length)) return false;
  const double rise = trial.merit(mu_) - objective_noise_ - reference_.objective;
  if (!promises_descent(length) || rise > kArmijo * length * std::min(slope_, 0.0)) {
    forbid_reference();
  }
  return true;
}

bool FilterSearch::complete(const Iterate& iterate, double length, const Step& step,
                            Iterate& next) const {
  problem_.move_multipliers(iterate, length, step, mu_, next);
  return problem_.model.evaluate(next.point, Need::derivatives);
}

bool FilterSearch::leap(const Iterate& iterate, const Step& step, Iterate& next) const {
  return problem_.move(iterate, step.primal_limit, step, next) &&
         next.violation <= largest_violation_ && complete(iterate, step.primal_limit, step, next);
}

// Second-order corrections: aim again, allowing for the constraints' curvature that `next` shows.
bool FilterSearch::correct(const Iterate& iterate, double length, Step& step, Iterate& next) {
  copy(iterate.residual, corrected_residual_);
  double last_length = length;
  for (int k = 0; k < TUNE(NSOC, kMostCorrections); ++k) {
    const double last_violation = next.violation;
    combine(next.residual, last_length, corrected_residual_, corrected_residual_);
    if (!system_.solve(iterate, corrected_residual_, corrected_)) return false;
    last_length = corrected_.primal_limit;
    if (TUNE(SOCLEN, 0) > 0) {
      // A correction as long as the step is not of second order.
      double change = 0;
      for (int i = 0; i < problem_.model.n; ++i)
        change = std::max(change, std::abs(last_length * corrected_.w[i] - length * step.w[i]));
      if (change > TUNE(SOCLEN, 0) * length * max_norm(step.w.first(problem_.model.n)))
        return false;
    }
    if (!problem_.move(iterate, last_length, corrected_, next)) return false;
    if (admit(next, length) && complete(iterate, last_length, corrected_, next)) {
      std::swap(step, corrected_);
      return true;
    }
    if (next.violation > TUNE(KSOC, 0.5) * last_violation) return false;
  }
  return false;
}

// Close to a solution, values drown in rounding long before derivatives do.
bool FilterSearch::lowers_kkt_error(const Iterate& iterate, double length, const Step& step,
                                    Iterate& next) {
  return length * problem_.relative_length(iterate, step) < TUNE(SOFT, 1e-4) &&
         complete(iterate, length, step, next) &&
         problem_.error(next).at(mu_) < TUNE(SOFTF, 0.9) * problem_.error(iterate).at(mu_);
}

// The minimum of the parabola through the objective's values where descent is the aim, else half.
double FilterSearch::shorter(double length, const Iterate& trial) const {
  double share = 0.5;
  const double excess = trial.merit(mu_) - reference_.objective - length * slope_;
  if (slope_ < 0 && excess > 0 && (TUNE(INTALL, 0) || reference_.violation <= small_violation_))
    share = -0.5 * length * slope_ / excess;
  if (reference_.violation > small_violation_) {
    const double bend = trial.violation - (1 - length) * reference_.violation;
    if (bend > 0) share = std::sqrt(length * reference_.violation / bend);
  }
  return length * std::clamp(share, TUNE(SHORT, 0.1), 0.5);
}

// Below this length, the linear models promise less than the margins ask for.
double FilterSearch::shortest() const {
  const double violation = reference_.violation;
  if (violation == 0) return slope_ < 0 ? objective_noise_ / -slope_ : 1;
  double length = kViolationMargin;
  if (slope_ < 0) {
    length = std::min(length, kObjectiveMargin * violation / -slope_);
    if (violation <= small_violation_) {
      length =
          std::min(length, std::pow(violation, kViolationPower) / std::pow(-slope_, kSlopePower));
    }
  }
  return std::max(0.05 * length, violation > small_violation_ ? TUNE(AMIN, 0) : 0);
}

FilterSearch::Result FilterSearch::search(const Iterate& iterate, Step& step, Iterate& next) {
  const double relative_length = problem_.relative_length(iterate, step);
  double length = step.primal_limit;
  if (!system_.is_newton()) length = std::min(length, TUNE(REACH, 1e2) / relative_length);
  for (int rejections = 0;; ++rejections) {
    const bool is_first = rejections == 0;
    if (!is_first &&
        (length < shortest() || length * relative_length < kEpsilon * kEpsilon || rejections > 60))
      return {};
    if (!problem_.move(iterate, length, step, next)) {
      length /= 4;
      continue;
    }
    if ((admit(next, length) && complete(iterate, length, step, next)) ||
        (is_first && lowers_kkt_error(iterate, length, step, next))) {
      const Filter::Entry entry = entry_of(next);
      return {length, rejections,
              std::abs(entry.objective - reference_.objective) <= objective_noise_ &&
                  std::abs(entry.violation - reference_.violation) <= violation_noise_};
    }
    const double next_length = shorter(length, next);
    if (is_first && next.violation > std::max(reference_.violation, violation_noise_) &&
        correct(iterate, length, step, next)) {
      return {step.primal_limit};
    }
    length = next_length;
  }
}

}  // namespace talweg::interior
