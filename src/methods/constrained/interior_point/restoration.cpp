#include "methods/constrained/interior_point/restoration.hpp"

namespace talweg::interior {
namespace {

// Shares of the violation: the first barrier weight, and a change that counts for nothing.
constexpr double kFirstWeight = 1e-2;
constexpr double kNegligible = 1e-9;
constexpr double kShake = 1e-2;

}  // namespace

Restoration::Restoration(const BarrierProblem& problem, NewtonSystem& system,
                         LagrangianCurvature& curvature, Iterate& iterate)
    : problem_(problem), system_(system), curvature_(curvature) {
  centre(iterate);
}

void Restoration::centre(Iterate& iterate) {
  nu_ = TUNE(RNU, kFirstWeight) * iterate.violation /
        std::pow(1.0 + problem_.bound_count(), TUNE(RPOW, 0.5));
  damping_ = TUNE(RDAMP, 1e-3) * iterate.violation;
  for (int k = 0; k < problem_.bound_count(); ++k) iterate.z[k] = nu_ / iterate.gap[k];
  price_residuals(iterate);
}

// The norm's gradient is J^T lambda for these multipliers.
void Restoration::price_residuals(Iterate& iterate) const {
  const double length = norm(iterate.residual);
  copy_scaled(length > 0 ? 1 / length : 0, iterate.residual, iterate.point.lambda);
}

bool Restoration::lower_weight(const Iterate& iterate) {
  if (nu_ * problem_.bound_count() <= kNegligible * iterate.violation) return false;
  nu_ /= 10;
  return true;
}

Restoration::Move Restoration::descend(Iterate& iterate, Step& step, Iterate& next) {
  const Model& model = problem_.model;
  const double violation = norm(iterate.residual);
  // Gauss-Newton steps are the best while the residuals vanish quickly.
  curvature_.prepare_without_objective(iterate.point, is_slow_);
  if (!system_.solve_for_restoration(iterate, nu_, damping_, step)) return Move::stationary;

  multiply(model.jacobian(iterate.point), step.w.first(model.n), next.residual);
  add_scaled(-1, step.w.from(model.n), next.residual);
  const double slope =
      dot(iterate.point.lambda, next.residual) + nu_ * problem_.barrier_slope(iterate, step);
  const double merit = violation + nu_ * iterate.barrier;
  const double noise = problem_.violation_noise(iterate) + 10 * kEpsilon * std::abs(merit);

  int rejections = 0;
  for (double length = step.primal_limit; - length * slope > noise; length /= 3, ++rejections) {
    if (!problem_.move(iterate, length, step, next)) continue;
    const double gain = merit - (norm(next.residual) + nu_ * next.barrier);
    if (gain < -1e-4 * length * slope || !problem_.model.evaluate(next.point, Need::derivatives)) {
      continue;
    }
    problem_.move_multipliers(iterate, length, step, nu_, next);
    price_residuals(next);
    damping_ *= rejections == 0 ? 0.1 : std::pow(4.0, rejections);
    damping_ = std::max(damping_, 1e-20 * violation);
    is_slow_ = next.violation > TUNE(RSLOW, 0.8) * iterate.violation;
    nu_ = std::min(nu_, TUNE(RNU, kFirstWeight) * next.violation);
    const bool is_centred =
        -slope < nu_ * std::max(1.0, TUNE(RCEN, 0.1) * problem_.bound_count()) ||
        next.violation >= iterate.violation;
    if (is_centred && is_slow_) lower_weight(next);
    flat_steps_ = gain < kNegligible * violation ? flat_steps_ + 1 : 0;
    return Move::made;
  }
  return Move::stationary;
}

// A stationary point may be a saddle, as it often is after a symmetric start. From a minimum, a
// small step in a generic direction leads back to it.
bool Restoration::shake(const Iterate& iterate, Step& step, Iterate& next) {
  if (iterate.violation > 0.999 * shaken_at_) return false;
  shaken_at_ = iterate.violation;
  const Model& model = problem_.model;
  fill(0, step.w);
  for (int i = 0; i < model.n; ++i) {
    const double x = iterate.point.x[i];
    const double reach =
        kShake * std::min(std::max(1.0, std::abs(x)), model.x_upper[i] - model.x_lower[i]);
    step.w[i] = reach * random_.generic();
    if (model.clamped(i, x + 2 * step.w[i]) != x + 2 * step.w[i]) step.w[i] = -step.w[i];
  }
  if (!problem_.move(iterate, 1, step, next)) return false;
  centre(next);
  flat_steps_ = 0;
  return problem_.model.evaluate(next.point, Need::derivatives);
}

bool Restoration::advance(Iterate& iterate, Step& step, Iterate& next) {
  if (iterate.violation == 0) return false;
  for (int retries = 0;;) {
    if (flat_steps_ < 5 && descend(iterate, step, next) == Move::made) break;
    flat_steps_ = 0;
    if (lower_weight(iterate)) continue;
    static_cast<void>(retries);
    if (!shake(iterate, step, next)) return false;
    break;
  }
  std::swap(iterate, next);
  return true;
}

}  // namespace talweg::interior
