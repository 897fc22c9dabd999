#include "methods/derivative_free/noise_watch.hpp"

#include <utility>

namespace talweg::derivative_free {
namespace {

constexpr int kMostChecks = 2;
// At coarser resolutions, errors persist for want of a quadratic shape.
constexpr double kCoarsest = 0.01;

}  // namespace

bool NoiseWatch::errors_persist() {
  bool persist = false;
  for (int function = 0; function < errors_.size(); ++function) {
    const double error = search_.surrogate.recent_error(function);
    const double coarse = std::exchange(errors_[function], error);
    const bool is_explained = error <= 1e3 * search_.surrogate.noise(function);
    persist |= !is_explained && 0.3 * coarse < error && error < 30 * coarse;
  }
  return persist;
}

bool NoiseWatch::finds_noise(double resolution, bool in_trouble) {
  if (!errors_persist() || !in_trouble || resolution > kCoarsest) return false;
  if (++checks_ > kMostChecks) return false;
  // The first request may do no more than make differences central.
  Model& model = search_.model;
  if (model.sharpen_derivatives(search_.point)) model.sharpen_derivatives(search_.point);

  for (int function = 0; function < errors_.size(); ++function) {
    const double noise = search_.surrogate.noise(function);
    const double signal = search_.surrogate.samples().variation(function, 3 * resolution);
    if (errors_[function] < 100 * noise && 0 < signal && signal < 1e3 * noise) return true;
  }
  return false;
}

}  // namespace talweg::derivative_free
