#include "methods/constrained/interior_point/restoration.hpp"

namespace talweg::interior {
namespace {

// Shares of the violation: the largest barrier weight, the first damping, and a change that counts
// for nothing.
constexpr double kWeight = 1e-2;
constexpr double kFirstDamping = 1e-3;
constexpr double kNegligible = 1e-9;
constexpr int kFlatSteps = 5;
constexpr double kStationary = 1e-3;
// A share of each variable's size.
constexpr double kShake = 1e-2;

}  // namespace

Restoration::Restoration(const BarrierProblem& problem, NewtonSystem& system,
                         LagrangianCurvature& curvature, Iterate& iterate)
    : problem_(problem), system_(system), curvature_(curvature) {
  begin(iterate);
}

void Restoration::begin(Iterate& iterate) {
  nu_ = kWeight * iterate.violation / std::sqrt(1.0 + problem_.bound_count());
  damping_ = kFirstDamping * iterate.violation;
  flat_steps_ = 0;
  for (int k = 0; k < problem_.bound_count(); ++k) iterate.z[k] = nu_ / iterate.gap[k];
  price_residuals(iterate);
}

// The norm's gradient is J^T lambda for these multipliers.
void Restoration::price_residuals(Iterate& iterate) {
  const double factor = iterate.violation > 0 ? 1 / iterate.violation : 0;
  copy_scaled(factor, iterate.residual, iterate.point.lambda);
}

bool Restoration::lower_weight(const Iterate& iterate) {
  if (nu_ * problem_.bound_count() <= kNegligible * iterate.violation) return false;
  nu_ /= 10;
  return true;
}

bool Restoration::descend(const Iterate& iterate, Step& step, Iterate& next) {
  Model& model = problem_.model;
  // Gauss-Newton steps are the best while the residuals vanish quickly.
  curvature_.prepare_without_objective(iterate.point, is_slow_);
  if (!system_.solve_for_restoration(iterate, nu_, damping_, step)) return false;

  const Vector change = next.residual;
  multiply(model.jacobian(iterate.point), step.w.first(model.n), change);
  add_scaled(-1, step.w.from(model.n), change);
  const double slope =
      dot(iterate.point.lambda, change) + nu_ * problem_.barrier_slope(iterate, step);
  const double merit = iterate.violation + nu_ * iterate.barrier;
  const double noise = problem_.violation_noise(iterate) + 10 * kEpsilon * std::abs(merit);

  int rejections = 0;
  for (double length = step.primal_limit; - length * slope > noise; length /= 3, ++rejections) {
    if (!problem_.move(iterate, length, step, next)) continue;
    const double gain = merit - (next.violation + nu_ * next.barrier);
    if (gain < -1e-4 * length * slope || !model.evaluate(next.point, Need::derivatives)) continue;

    problem_.move_multipliers(iterate, length, step, nu_, next);
    price_residuals(next);
    damping_ *= rejections == 0 ? 0.1 : std::pow(4.0, std::min(rejections, 4));
    damping_ = std::max(damping_, 1e-20 * next.violation);
    is_slow_ = next.violation > 0.8 * iterate.violation;
    const bool is_centred = -slope < nu_ * std::max(1.0, 0.1 * problem_.bound_count()) ||
                            next.violation >= iterate.violation;
    if (is_centred && is_slow_) lower_weight(next);
    nu_ = std::min(nu_, kWeight * next.violation);
    flat_steps_ = gain < kNegligible * iterate.violation ? flat_steps_ + 1 : 0;
    return true;
  }
  return false;
}

// A stationary point may be a saddle, as it often is after a symmetric start. From a minimum, a
// small step in a generic direction leads back to it.
bool Restoration::shake(const Iterate& iterate, Step& step, Iterate& next) {
  if (iterate.violation > 0.999 * shaken_at_) return false;
  shaken_at_ = iterate.violation;
  Model& model = problem_.model;
  fill(0, step.w);
  for (int i = 0; i < model.n; ++i) {
    const double x = iterate.point.x[i];
    const double size = std::min(std::max(1.0, std::abs(x)), model.x_upper[i] - model.x_lower[i]);
    const double change = kShake * size * random_.generic();
    step.w[i] = model.clamped(i, x + 2 * change) == x + 2 * change ? change : -change;
  }
  if (!problem_.move(iterate, 1, step, next) || next.violation == 0) return false;
  begin(next);
  return model.evaluate(next.point, Need::derivatives);
}

// Failed evaluations or wrong derivatives also end the descent, but leave a slope.
bool Restoration::is_stationary(const Iterate& iterate, Step& step, Iterate& spare) const {
  const Model& model = problem_.model;
  const Point& point = iterate.point;
  const Vector gradient = step.w.first(model.n);
  const Vector column_squares = spare.point.x;
  model.lagrangian_gradient(point, 0, point.lambda, gradient);
  fill(0, column_squares);
  model.jacobian_pattern.for_each(
      [&](int, int i, Index k) { column_squares[i] += square(point.jacobian[k]); });
  for (int i = 0; i < model.n; ++i) {
    // The residuals are orthogonal to the variable's column, or else it has no effect or no room.
    if (square(gradient[i]) <= square(kStationary) * column_squares[i]) continue;
    const double x = point.x[i];
    const double room = gradient[i] > 0 ? x - model.x_lower[i] : model.x_upper[i] - x;
    const double promise = std::abs(gradient[i]) * std::min(room, std::max(1.0, std::abs(x)));
    if (promise > kStationary * std::max(1.0, iterate.violation)) return false;
  }
  return iterate.violation > 1e3 * problem_.violation_noise(iterate);
}

bool Restoration::advance(Iterate& iterate, Step& step, Iterate& next) {
  if (iterate.violation == 0) return false;
  while (flat_steps_ >= kFlatSteps || !descend(iterate, step, next)) {
    flat_steps_ = 0;
    if (lower_weight(iterate)) continue;
    if (shake(iterate, step, next)) break;
    return false;
  }
  std::swap(iterate, next);
  return true;
}

}  // namespace talweg::interior
