// When to trust the surrogate further, when to repair it, and when to look closer. As in Powell's
// methods, the trust region's radius follows the success of the steps, and stays above a resolution
// that only falls. That keeps the sample points apart for as long as coarse steps will do.
#pragma once

#include "methods/derivative_free/optimization_phase.hpp"

namespace talweg::derivative_free {

class Resolution {
 public:
  Resolution(Search& search, const OptimizationPhase& optimization, double tolerance,
             Workspace& workspace);

  bool is_short(const TangentStep& step) const { return step.length < resolution_ / 2; }
  // A shorter step is not worth an evaluation.
  double negligible() const { return 1e-4 * finest_; }

  bool restart();
  // Prepares the next iteration, which may cost a point for the geometry. False if nothing is left
  // to gain at the finest resolution, or within the noise.
  bool adapt(const TangentStep& step, bool moved);

 private:
  void adapt_radius(const TangentStep& step);
  bool refine(const TangentStep& step);

  bool errors_persist();
  bool has_found_noise();
  double floor() const;

  Search& search_;
  const OptimizationPhase& optimization_;
  Vector errors_;  // of the models, at the last resolution
  double coarsest_;
  int noise_checks_ = 0, restarts_ = 0;
  double restart_f_ = kInfinity;
  double resolution_, finest_;
  int repairs_ = 0;      // of the geometry, since the last move
  int final_steps_ = 0;  // short ones at the finest resolution
};

}  // namespace talweg::derivative_free
