#include "methods/derivative_free/explorer.hpp"

#include <memory>

namespace talweg::derivative_free {

Explorer::Explorer(Model& model, Surrogate& surrogate, Workspace& workspace)
    : model_(model),
      surrogate_(surrogate),
      workspace_(workspace),
      hidden_(model.n, workspace),
      scales_(workspace.vector(model.n)),
      extents_(workspace.vector(model.n)),
      direction_(workspace.vector(model.n)),
      step_(workspace.vector(model.n)) {}

double Explorer::natural_scale(int i, double x) const {
  const double width = model_.x_upper[i] - model_.x_lower[i];
  return std::min(std::max(std::abs(x), 1.0), 1 * width);
}

// A step that ends within rounding of a bound ends on it.
void Explorer::place(ConstVector from, ConstVector s, Vector x) const {
  for (int i = 0; i < model_.n; ++i) {
    const double move = scales_[i] * s[i];
    const double slack = 1e-9 * std::abs(move);
    x[i] = from[i] + move;
    if (x[i] - slack <= model_.x_lower[i]) x[i] = model_.x_lower[i];
    if (x[i] + slack >= model_.x_upper[i]) x[i] = model_.x_upper[i];
  }
}

bool Explorer::evaluate(ConstVector from, ConstVector s, Point& trial) {
  place(from, s, trial.x);
  if (model_.evaluate(trial, Need::values)) return true;
  if (all_finite(trial.x)) hidden_.record_failure(trial.x);
  return false;
}

// The first step goes to the side with more room. The second goes to the other side, or if a bound
// is in the way, half as far as the first.
double Explorer::coordinate_step(int i, double length, bool second) const {
  const double x = surrogate_.samples().centre()[i];
  const double up = std::min(length, (model_.x_upper[i] - x) / scales_[i]);
  const double down = std::max(-length, (model_.x_lower[i] - x) / scales_[i]);
  const double first = up >= -down ? up : down;
  const double other = up >= -down ? down : up;
  if (!second) return first;
  return std::abs(other) >= std::abs(first) / 4 ? other : first / 2;
}

void Explorer::start(const Point& centre, double radius, bool curved) {
  const int n = model_.n;
  for (int i = 0; i < n; ++i) scales_[i] = natural_scale(i, centre.x[i]);
  SampleSet& samples = surrogate_.samples();
  samples.reset(centre, scales_);

  const Workspace::Scope scope(workspace_);
  const int sides = curved ? 2 : 1;
  const View<Point> points = workspace_.uninitialized<Point>(Index{sides} * n);
  fill(0, step_);
  for (int k = 0; k < points.size(); ++k) {
    const int i = k / sides;
    std::construct_at(&points[k], Point::for_values(model_, workspace_));
    step_[i] = coordinate_step(i, radius, k % sides == 1);
    place(centre.x, step_, points[k].x);
    step_[i] = 0;
  }
  model_.evaluate_all(points);

  for (int i = 0; i < n; ++i) {
    const int before = samples.size();
    for (const Point& point : points.slice(Index{i} * sides, sides)) {
      if (point.f < kInfinity) samples.append(point);
      if (point.f == kInfinity) hidden_.record_failure(point.x);
    }
    // Where that failed, try ever closer, on alternate sides.
    Point& spare = points[Index{i} * sides];
    double length = radius;
    for (bool second = true; samples.size() == before && length > kRootEpsilon; second = !second) {
      length /= 3;
      step_[i] = coordinate_step(i, length, second);
      if (evaluate(centre.x, step_, spare)) samples.append(spare);
    }
    step_[i] = 0;
  }
  surrogate_.fit();
}

bool Explorer::improve_geometry(double radius, Point& scratch) {
  SampleSet& samples = surrogate_.samples();
  const int n = model_.n;
  for (int i = 0; i < n; ++i) {
    extents_[i] = std::min(radius, (model_.x_upper[i] - model_.x_lower[i]) / scales_[i] / 2);
  }
  if (!samples.find_missing_direction(extents_, direction_)) return false;

  // Of the two senses, prefer the one that the bounds leave whole, and then the one that descends.
  const auto aim = [&](double length) {
    for (int i = 0; i < n; ++i) step_[i] = length * extents_[i] * direction_[i];
    place(samples.centre(), step_, scratch.x);
    samples.offset_of(scratch.x, step_);
    double reached = 0;
    for (int i = 0; i < n; ++i) reached += step_[i] / extents_[i] * direction_[i];
    return reached / length;
  };
  const double backward = aim(-1);
  const double forward = aim(1);
  const bool rises = dot(surrogate_.gradient(0), step_) > 0;
  double length = (std::abs(forward - backward) > 0.2 ? backward > forward : rises) ? -1 : 1;
  for (int attempt = 0; attempt < 4; ++attempt, length *= -0.7) {
    if (aim(length) < 0.3 || !evaluate(samples.centre(), step_, scratch)) continue;
    surrogate_.add(scratch, false, radius);
    return true;
  }
  return false;
}

bool Explorer::rescale() {
  bool changed = false;
  for (int i = 0; i < model_.n; ++i) {
    const double natural = natural_scale(i, surrogate_.samples().centre()[i]);
    if (natural > 2 * scales_[i] || natural < scales_[i] / 2) {
      scales_[i] = natural;
      changed = true;
    }
  }
  if (changed) surrogate_.rescale(scales_);
  return changed;
}

}  // namespace talweg::derivative_free
