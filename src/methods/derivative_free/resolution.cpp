#include "methods/derivative_free/resolution.hpp"
#include <utility>

namespace talweg::derivative_free {
namespace {

constexpr double kPoorRatio = 0.1;
constexpr double kGoodRatio = 0.7;
constexpr double kLargestRadius = 3;
constexpr int kMostNoiseChecks = 2;
constexpr int kMostFinalSteps = 8;

}  // namespace

Resolution::Resolution(Search& search, const OptimizationPhase& optimization, double tolerance,
                       Workspace& workspace)
    : search_(search),
      optimization_(optimization),
      errors_(workspace.vector(1 + search.model.m)),
      coarsest_(search.radius),
      resolution_(search.radius),
      finest_(std::min(std::clamp(10 * tolerance, 1e-13, 1e-3), search.radius)) {}

void Resolution::adapt_radius(const TangentStep& step) {
  double& radius = search_.radius;
  if (step.failed) {  // the hidden constraint will turn the next step
    radius *= 0.8;
  } else if (step.ratio <= kPoorRatio) {
    radius = std::clamp(step.length, radius / 10, radius / 2);
  } else {
    const double growth = step.ratio <= kGoodRatio ? 1 : std::abs(step.ratio - 1) < 0.02 ? 4 : 2;
    radius = std::max(radius / 2, growth * step.length);
  }
  // The variables' scales follow their sizes, so this still lets them grow geometrically.
  radius = std::min(radius, kLargestRadius);
  if (radius < 1.2 * resolution_) radius = resolution_;
}

// Closer than this, differences of values are mostly noise.
double Resolution::floor() const {
  return std::max(finest_, 0.3 * std::sqrt(optimization_.precision()));
}

// A smooth function's errors of prediction fall with the square of the resolution.
bool Resolution::errors_persist() {
  bool persist = false;
  for (int function = 0; function < errors_.size(); ++function) {
    const double error = search_.surrogate.recent_error(function);
    const double coarse = std::exchange(errors_[function], error);
    persist |= coarse > 0 && error > 0.3 * coarse && error < 30 * coarse &&
               error > 1e3 * search_.surrogate.noise(function);
  }
  return persist;
}

// Asks the model to measure its noise, and tells whether that explains errors of some model.
bool Resolution::has_found_noise() {
  if (!errors_persist() || resolution_ > 0.01 || ++noise_checks_ > kMostNoiseChecks) return false;
  // The first request may do no more than make differences central.
  if (search_.model.sharpen_derivatives(search_.point))
    search_.model.sharpen_derivatives(search_.point);
  for (int function = 0; function < errors_.size(); ++function) {
    const double noise = search_.surrogate.noise(function);
    const double variation = search_.surrogate.samples().variation(function, 3 * resolution_);
    if (errors_[function] < 100 * noise && noise > 1e-3 * variation && variation > 0) return true;
  }
  return false;
}

bool Resolution::restart() {
  const double noise = search_.surrogate.noise(0);
  const bool gained = std::abs(restart_f_ - search_.point.f) > 2 * noise;
  if (optimization_.precision() < 1e-11 || !gained || ++restarts_ > 10) return false;
  restart_f_ = search_.point.f;
  resolution_ = std::min(coarsest_, 2 * std::cbrt(optimization_.precision()));
  search_.restart(resolution_);
  fill(0, errors_);
  final_steps_ = 0;
  return true;
}

// A very short step says that the minimum is that near, and levels may be skipped.
bool Resolution::refine(const TangentStep& step) {
  if (has_found_noise()) {
    // The models have learnt noise, so they start afresh at a scale where it matters less.
    resolution_ = std::min(coarsest_, 1000 * resolution_);
    search_.restart(resolution_);
    fill(0, errors_);
    return true;
  }
  if (resolution_ <= 1.5 * floor()) return false;
  const double coarse = resolution_;
  resolution_ = std::max(floor(), std::clamp(step.length, coarse * 0.01, coarse * 0.1));
  search_.radius = std::max(resolution_, std::min(coarse / 2, 5 * resolution_));
  search_.clear_filter();
  repairs_ = 0;
  return true;
}

bool Resolution::adapt(const TangentStep& step, bool moved) {
  const bool had_room = search_.radius > resolution_;
  adapt_radius(step);
  if (moved) repairs_ = 0;
  if (step.ratio > kPoorRatio && !is_short(step)) return true;
  if (moved && is_short(step) && resolution_ <= 1.5 * floor() && ++final_steps_ > kMostFinalSteps) {
    return false;
  }
  // A short step that gains what was predicted vouches for the surrogate.
  if (is_short(step) && std::abs(step.ratio - 1) < 0.3) {
    refine(step);
    return true;
  }

  // The blame lies with the geometry, or else with the radius, or else with the resolution.
  const bool radius_will_tell = had_room && !step.evaluated && !is_short(step);
  if (!radius_will_tell && repairs_ < 2 * search_.model.n &&
      search_.explorer.improve_geometry(search_.radius, search_.trial)) {
    ++repairs_;
    return true;
  }
  if (moved || had_room || (step.failed && ++repairs_ < search_.model.n + 2)) return true;
  // Looking closer is futile if the surrogate promises nothing, and errs by the noise alone.
  if (step.is_futile && search_.surrogate.points_foreseen() >= 3) return false;
  return refine(step);
}

}  // namespace talweg::derivative_free
