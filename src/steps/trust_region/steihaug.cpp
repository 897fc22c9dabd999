#include "steps/trust_region/steihaug.hpp"

#include "support/random.hpp"

namespace talweg {
namespace {

constexpr Index kLongestProbe = 50;

// Rounding spoils the conjugacy by which n iterations would suffice.
Index enough_iterations(Index n) { return 3 * n + 10; }

}  // namespace

SteihaugStep::SteihaugStep(int n, LinearOperator& b, Extent extent, LinearOperator* preconditioner,
                           Workspace& workspace)
    : b_(b),
      preconditioner_(preconditioner),
      max_iterations_(extent == Extent::cauchy_point ? 1 : enough_iterations(n)),
      cg_(n, Space(), workspace),
      scratch_(workspace.uninitialized<double>(n)) {}

StepQuality SteihaugStep::minimize(ConstVector gradient, double radius, Vector step) {
  TruncatedCg::Settings settings{.radius = radius,
                                 .tolerance = residual_ / norm(gradient),
                                 .max_iterations = max_iterations_,
                                 .preconditioner = preconditioner_};
  TruncatedCg::Result result = cg_.solve(b_, gradient, settings, step);
  if (result.decrease == 0 && preconditioner_ != nullptr) {
    settings.preconditioner = nullptr;
    result = cg_.solve(b_, gradient, settings, step);
  }
  return {result.decrease, result.length};
}

void SteihaugStep::improve(ConstVector free, ConstVector slope, double radius, Vector step) {
  const auto keep_free = [&](ConstVector v) {
    for (Index i = 0; i < v.size(); ++i) scratch_[i] = free[i] * v[i];
    return scratch_;
  };
  TruncatedCg::Settings settings{.radius = radius,
                                 .tolerance = residual_ / norm(keep_free(slope)),
                                 .max_iterations = max_iterations_};
  if (!(settings.tolerance < 1)) return;
  OperatorOf restricted([&](ConstVector v, Vector product) {
    if (!preconditioner_->apply(keep_free(v), product)) return false;
    multiply_entries(free, product);
    return true;
  });
  if (preconditioner_ != nullptr) {
    settings.preconditioner = &restricted;
  } else {
    settings.diagonal = free;
  }
  cg_.extend(b_, slope, settings, step);
}

// Conjugate gradients on a random right side meet negative curvature as soon as the Lanczos process
// does, and cannot converge without meeting it (Royer, O'Neill and Wright, 2020).
bool SteihaugStep::find_negative_curvature(ConstVector free, Vector direction) {
  Random random;
  for (double& entry : scratch_) entry = random.generic();
  double largest = 0;  // of the curvatures seen
  OperatorOf shifted([&](ConstVector v, Vector product) {
    if (!b_.apply(v, product)) return false;
    largest = std::max(largest, std::abs(dot(v, product)) / dot(v, v));
    add_scaled(kLeastCurvature * largest, v, product);
    return true;
  });
  const TruncatedCg::Settings settings{
      .tolerance = 1e-3 / std::sqrt(static_cast<double>(direction.size())),
      .max_iterations = std::min(enough_iterations(direction.size()), kLongestProbe),
      .diagonal = free};
  const TruncatedCg::Result result = cg_.solve(shifted, scratch_, settings, direction);
  copy(cg_.direction(), direction);
  return result.ending == TruncatedCg::Ending::negative_curvature && result.curvature < 0;
}

}  // namespace talweg
