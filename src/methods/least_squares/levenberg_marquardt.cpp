// The method of Levenberg (1944) and Marquardt (1963): the step solves
//
//     (J^T J + shift D^2) d = -J^T r.
//
// In More's (1978) form the shift is whatever makes |D d| fit the radius. In the penalized form
// the shift itself rises after a poor step and falls after a good one.
#include "methods/table.hpp"
#include "steps/least_squares/gauss_newton_model.hpp"
#include "steps/trust_region/driver.hpp"
#include "steps/trust_region/more_sorensen.hpp"

namespace talweg {
namespace {

// The driver's radius stands for the penalty: shift = |g| / radius. So the step stays within the
// radius, and the shift vanishes fast enough for quadratic convergence (Fan and Yuan, 2005).
class PenalizedStep final : public FactoredStep {
 public:
  PenalizedStep(int n, GaussNewtonModel& model, Workspace& workspace)
      : FactoredStep(n, model, model, workspace) {}

 private:
  StepQuality minimize_free(const SpectrumBounds& spectrum, ConstVector gradient, double radius,
                            Vector step) override {
    const double shift = convexified_newton_step(spectrum, norm(gradient) / radius, gradient, step);
    const double energy = -dot(gradient, step), length = norm(step);
    if (!(shift > 0 && energy > 0)) {
      fill(0, step);
      return {};
    }
    // A shift far below the curvature along the step has no effect, and need fall no further.
    const double effective_shift = std::max(shift, 0.01 * energy / square(length));
    return {(energy + shift * square(length)) / 2, norm(gradient) / effective_shift};
  }
};

}  // namespace

Outcome levenberg_marquardt(Task& task) {
  return with_gauss_newton_model(task.model, GaussNewtonModel::Scaling::more, task.options,
                                 task.workspace, [&](GaussNewtonModel& model) {
                                   const TrustRegionSettings settings{.doubt = Doubt::parameters};
                                   if (task.options.damping == TALWEG_DAMPING_PENALIZED_STEP) {
                                     PenalizedStep step(task.model.n, model, task.workspace);
                                     return minimize_in_trust_regions(task, model, step, settings);
                                   }
                                   MoreSorensenStep step(task.model.n, model, model,
                                                         task.workspace);
                                   return minimize_in_trust_regions(task, model, step, settings);
                                 });
}

}  // namespace talweg
