#include "model/differences/finite_differences.hpp"

#include "model/differences/colouring.hpp"

namespace talweg {
namespace {

// A start below this may tell the variable's magnitude, or may only mean "nearly zero".
constexpr double kTinyStart = 1e-2;
// The most doubles in one batch of points.
constexpr Index kBatchRoom = Index{1} << 24;

}  // namespace

FiniteDifferences::FiniteDifferences(const Shape& shape, ConstVector magnitudes,
                                     const Options& options, Sampler& sampler, Workspace& workspace)
    : shape_(shape),
      sampler_(sampler),
      workspace_(workspace),
      noise_(options.function_precision),
      central_(options.differences == TALWEG_DIFFERENCES_CENTRAL),
      may_sharpen_(options.differences == TALWEG_DIFFERENCES_AUTO),
      magnitudes_given_(!magnitudes.empty()),
      missing_(sampler.missing_derivatives()),
      sampled_(missing_ >> 3),
      floors_(clone(magnitudes, workspace)) {}

void FiniteDifferences::adopt_magnitudes(ConstVector magnitudes) {
  if (magnitudes_given_ || magnitudes.empty()) return;
  if (floors_.empty()) floors_ = workspace_.uninitialized<double>(shape_.n);
  // A large start may only be a poor one, so it does not lengthen the steps near zero.
  for (int i = 0; i < shape_.n; ++i) floors_[i] = std::min(magnitudes[i], 1.0);
}

void FiniteDifferences::prepare(ConstVector x) {
  const int n = shape_.n;
  if (floors_.empty()) {
    floors_ = workspace_.uninitialized<double>(n);
    for (int i = 0; i < n; ++i) {
      const double width = shape_.x_upper[i] - shape_.x_lower[i];
      floors_[i] = x[i] != 0 && std::abs(x[i]) < kTinyStart ? std::abs(x[i]) : 1;
      if (width > 0) floors_[i] = std::min(floors_[i], width);
    }
  }
  Pattern dependents[2];
  Index count = 0;
  bool is_dense = (missing_ & TALWEG_GRADIENT) != 0;
  if ((missing_ & TALWEG_JACOBIAN) != 0) {
    dependents[count++] = jacobian_by_variable_ =
        transpose(shape_.jacobian_pattern, workspace_).pattern;
    is_dense |= shape_.jacobian_pattern.dense;
  }
  if ((missing_ & TALWEG_RESIDUAL_JACOBIAN) != 0) {
    dependents[count++] = shape_.residual_pattern;
    is_dense |= shape_.residual_pattern.dense;
  }
  groups_ = is_dense ? one_group_per_variable(n, workspace_)
                     : colour_variables(n, {dependents, count}, {}, workspace_);

  const Index room = kBatchRoom / (1 + Index{n} + shape_.m + shape_.p) / 2;
  const Index batch = sampler_.supplier().takes_batches() ? std::min<Index>(groups_.rows, room) : 1;
  // The last two are for second attempts.
  samples_ = workspace_.array<Point>(2 * std::max<Index>(batch, 1) + 2);
  for (Point& sample : samples_) sample = Point::for_values(shape_, workspace_);
}

bool FiniteDifferences::differentiate(Point& point) {
  if (samples_.empty()) prepare(point.x);
  const int width = samples_per_group();
  const int batch = static_cast<int>(samples_.size() - 2) / 2;
  for (int first = 0; first < groups_.rows; first += batch) {
    const int count = std::min(batch, groups_.rows - first);
    for (int k = 0; k < count; ++k) {
      place(point, first + k, Side::natural, samples_.slice(k * width, width));
    }
    sampler_.sample_all(samples_.first(count * width), sampled_);
    for (int k = 0; k < count; ++k) {
      const int group = first + k;
      const View<Point> samples = samples_.slice(k * width, width);
      const bool stored = is_first_ && widen_lost_steps(point, group, samples[0])
                              ? redo(point, group, Side::natural)
                              : store(point, group, samples);
      if (!stored && !redo(point, group, Side::below) && !redo(point, group, Side::above)) {
        return false;
      }
    }
  }
  is_first_ = false;
  return true;
}

bool FiniteDifferences::redo(Point& base, int group, Side side) {
  const View<Point> samples = samples_.slice(samples_.size() - 2, samples_per_group());
  place(base, group, side, samples);
  sampler_.sample_all(samples, sampled_);
  return store(base, group, samples);
}

// A step sized to a tiny start that changes no value by much more than its noise was too short.
bool FiniteDifferences::widen_lost_steps(const Point& base, int group, const Point& sample) {
  if (magnitudes_given_ || sample.f == kInfinity) return false;
  const auto changed = [least = 1e-3 * relative_step()](double from, double to) {
    return std::abs(to - from) > least * std::abs(from);
  };
  bool seen = (sampled_ & ~TALWEG_CONSTRAINTS) != 0 && changed(base.f, sample.f);
  for (int j = 0; j < shape_.m && (sampled_ & TALWEG_CONSTRAINTS) != 0; ++j) {
    seen |= changed(base.c[j], sample.c[j]);
  }
  bool widened = false;
  for (const int i : groups_.columns_of(group)) {
    const double usual = std::min(1.0, shape_.x_upper[i] - shape_.x_lower[i]);
    if (seen || floors_[i] >= usual) continue;
    floors_[i] = usual;
    widened = true;
  }
  return widened;
}

// These balance truncation against noise for a function that varies on the variable's own scale.
double FiniteDifferences::relative_step() const {
  return central_ ? std::cbrt(noise_.precision()) : std::sqrt(noise_.precision());
}

FiniteDifferences::Stencil FiniteDifferences::stencil_of(int i, double x, Side side) const {
  const double step = step_of(i, x);
  const double below = x - shape_.x_lower[i], above = shape_.x_upper[i] - x;
  if (central_ && side == Side::natural && std::min(below, above) >= step) {
    return {shape_.clamped(i, x + step), shape_.clamped(i, x - step)};
  }
  const double reach = samples_per_group() * step;
  const bool down =
      side == Side::below ? below >= std::min(reach, above) : above < std::min(reach, below);
  const double far = down ? -std::min(reach, below) : std::min(reach, above);
  return {shape_.clamped(i, x + far / samples_per_group()), shape_.clamped(i, x + far)};
}

void FiniteDifferences::place(const Point& base, int group, Side side, View<Point> samples) const {
  for (Point& sample : samples) copy(base.x, sample.x);
  for (const int i : groups_.columns_of(group)) {
    const Stencil stencil = stencil_of(i, base.x[i], side);
    samples[0].x[i] = stencil.near;
    if (central_) samples[1].x[i] = stencil.far;
  }
}

// The slope at the base of the line or parabola through the samples.
bool FiniteDifferences::store(Point& base, int group, View<const Point> samples) const {
  const Point& near = samples[0];
  const Point& far = samples[samples.size() - 1];
  if (near.f == kInfinity || far.f == kInfinity) return false;
  bool finite = true;
  for (const int i : groups_.columns_of(group)) {
    const double a = near.x[i] - base.x[i], b = far.x[i] - base.x[i];
    const bool is_parabola = a != b && a != 0;
    const double near_weight = is_parabola ? b / (b - a) / a : 0;
    const double far_weight = is_parabola ? a / (a - b) / b : b != 0 ? 1 / b : 0;
    const auto slope = [&](double value, double at_near, double at_far) {
      const double result = near_weight * (at_near - value) + far_weight * (at_far - value);
      finite &= std::isfinite(result);
      return result;
    };
    if ((missing_ & TALWEG_GRADIENT) != 0) base.gradient[i] = slope(base.f, near.f, far.f);
    if ((missing_ & TALWEG_JACOBIAN) != 0) {
      for (const int j : jacobian_by_variable_.columns_of(i)) {
        const View<const int> row = shape_.jacobian_pattern.columns_of(j);
        const Index offset = std::lower_bound(row.begin(), row.end(), i) - row.begin();
        base.jacobian[shape_.jacobian_pattern.starts[j] + offset] =
            slope(base.c[j], near.c[j], far.c[j]);
      }
    }
    if ((missing_ & TALWEG_RESIDUAL_JACOBIAN) != 0) {
      Index position = shape_.residual_pattern.starts[i];
      for (const int k : shape_.residual_pattern.columns_of(i)) {
        base.residual_jacobian[position++] =
            slope(base.residuals[k], near.residuals[k], far.residuals[k]);
      }
    }
  }
  return finite;
}

bool FiniteDifferences::sharpen(const Point&) {
  if (missing_ == 0 || central_ || !may_sharpen_) return false;
  return central_ = true;
}

void FiniteDifferences::derivative_error(const Point& point, Vector error) const {
  double noise = (sampled_ & ~TALWEG_CONSTRAINTS) != 0 ? noise_.in_objective(point.f) : 0;
  for (int j = 0; j < shape_.m && (sampled_ & TALWEG_CONSTRAINTS) != 0; ++j) {
    noise += std::abs(point.lambda[j]) * noise_.in_constraint(j, point.c[j]);
  }
  const double per_size = 2 * noise / relative_step();
  for (int i = 0; i < shape_.n; ++i) error[i] = per_size / size_of(i, point.x[i]);
}

double FiniteDifferences::derivative_precision() const {
  if (missing_ == 0) return noise_.precision();
  return central_ ? square(relative_step()) : relative_step();
}

}  // namespace talweg
