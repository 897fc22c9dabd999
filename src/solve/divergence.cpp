#include "solve/divergence.hpp"

namespace talweg {
namespace {

constexpr double kDiverged = 1e20;

}  // namespace

Divergence::Divergence(const Model& model, double start_f, double rate)
    : model_(model), start_f_(start_f), size_(std::max(std::abs(start_f), rate)) {}

bool Divergence::is_shown_by(const Point& point, bool is_feasible) {
  const bool is_nearly_feasible = is_feasible || is_feasible_to_rounding(point);
  const bool counts = is_feasible || (is_nearly_feasible && was_feasible_);
  was_feasible_ = is_nearly_feasible;
  const double fall = start_f_ - point.f;
  if (!counts || !(fall > 10 * size_)) return false;
  if (model_.space.max_norm(point.x) >= kDiverged) return true;
  if (fall < kDiverged * std::max(1.0, size_)) return false;
  // A huge fall proves nothing where the bounds confine x.
  bool is_open = false;
  for (int i = 0; i < model_.n; ++i) is_open |= model_.x_upper[i] - model_.x_lower[i] == kInfinity;
  return model_.space.any(is_open);
}

// Without derivatives, the constraints are taken to have slopes of 1, as scaling would make them.
bool Divergence::is_feasible_to_rounding(const Point& point) const {
  for (int j = 0; j < model_.m; ++j) {
    const double excess = std::abs(model_.excess(j, point.c[j]));
    if (excess == 0) continue;
    double terms = 0;
    Index k = model_.jacobian_pattern.starts[j];
    for (const int i : model_.jacobian_pattern.columns_of(j)) {
      terms += std::abs(point.x[i] * (point.gradient.empty() ? 1 : point.jacobian[k++]));
    }
    if (excess > 16 * kEpsilon * terms + kRootEpsilon * std::max(1.0, std::abs(point.c[j])))
      return false;
  }
  return true;
}

}  // namespace talweg
