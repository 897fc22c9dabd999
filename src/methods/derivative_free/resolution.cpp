#include "methods/derivative_free/resolution.hpp"

namespace talweg::derivative_free {
namespace {

constexpr double kPoorRatio = 0.1;
constexpr double kGoodRatio = 0.7;
constexpr double kLargestRadius = 3;
constexpr double kNoisy = 1e-11;
constexpr int kMostRestarts = 10;
constexpr int kMostFinalSteps = 8;

}  // namespace

Resolution::Resolution(Search& search, double tolerance, Workspace& workspace)
    : search_(search),
      watch_(search, workspace),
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
  return std::max(finest_, 0.3 * std::sqrt(search_.surrogate.samples().precision()));
}

void Resolution::restart(double resolution) {
  resolution_ = std::min(resolution, coarsest_);
  search_.restart(resolution_);
  watch_.forget();
  final_steps_ = 0;
}

bool Resolution::restart_if_noisy() {
  const double precision = search_.surrogate.samples().precision();
  const bool has_paid = std::abs(restart_f_ - search_.point.f) > 2 * search_.surrogate.noise(0);
  if (precision < kNoisy || !has_paid || ++restarts_ > kMostRestarts) return false;
  restart_f_ = search_.point.f;
  restart(2 * std::cbrt(precision));
  return true;
}

// A very short step says that the minimum is that near, and stages may be skipped.
bool Resolution::refine(const TangentStep& step) {
  if (watch_.finds_noise(resolution_, step.evaluated && !step.accepted)) {
    restart(1000 * resolution_);  // the models have learnt noise
    return true;
  }
  if (is_finest()) return false;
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
  if (moved && is_short(step) && is_finest() && ++final_steps_ > kMostFinalSteps) {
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
