#include "methods/derivative_free/restoration_phase.hpp"

namespace talweg::derivative_free {
namespace {

constexpr int kMostSteps = 3;
constexpr int kMostTrials = 3;  // in one line search

}  // namespace

RestorationPhase::RestorationPhase(Search& search, Workspace& workspace)
    : search_(search),
      base_(Point::for_values(search.model, workspace)),
      step_(workspace.vector(search.model.n)) {}

bool RestorationPhase::is_needed() {
  Linearization& linearization = search_.linearization;
  const double violation = linearization.violation(search_.point.c);
  if (violation <= 2 * linearization.noise()) return false;
  search_.linearize();
  return linearization.least_violation(kNormalShare * search_.radius, step_) > violation / 10;
}

bool RestorationPhase::polish() {
  search_.begin_iteration();
  search_.clear_filter();
  const double before = search_.linearization.violation(search_.point.c);
  return run() && search_.linearization.violation(search_.point.c) < before / 2;
}

bool RestorationPhase::run() {
  Linearization& linearization = search_.linearization;
  Point& trial = search_.trial;
  search_.linearize();
  base_.assign(search_.point);
  reach_ = std::max(reach_, search_.radius);
  const double initial = linearization.violation(base_.c);
  double violation = initial;
  double highest = initial;

  for (int k = 0; k < kMostSteps; ++k) {
    double promised = violation - linearization.least_violation(reach_, step_);
    if (k == 0) {
      const double curved = violation - linearization.least_curved_violation(reach_, step_);
      if (curved > 0) promised = curved;
    }
    if (promised <= std::max(1e-6 * std::min(violation, reach_), linearization.noise())) break;

    // The allowances for a rise have a finite sum (Li and Fukushima, 2000).
    const double ceiling = highest + 0.5 * std::min(initial, promised) / square(k + 1);
    double reached = kInfinity;
    for (int trials = 0; reached > ceiling - 1e-4 * promised; ++trials) {
      if (trials == kMostTrials) return false;
      if (trials > 0) {
        scale(0.5, step_);
        promised *= 0.5;
      }
      const double length = norm(step_);
      reach_ = length / 2;
      if (!search_.explorer.evaluate(base_.x, step_, trial)) continue;
      reached = linearization.violation(trial.c);
      const double ratio = (violation - reached) / promised;
      if (ratio > 0.1) reach_ = (ratio > 0.9 ? 3 : ratio > 0.6 ? 2 : 1) * length;
      const bool restored = initial - reached > 0.05 * promised && search_.is_acceptable(trial);
      search_.conclude_trial(restored);
      if (restored) {
        search_.radius = std::max(search_.radius, 0.5 * std::min(reach_, length));
        return true;
      }
    }
    linearization.update(step_, trial.c);
    linearization.move_to(trial);
    base_.assign(trial);
    violation = reached;
    highest = std::max(highest, reached);
  }
  return false;
}

}  // namespace talweg::derivative_free
