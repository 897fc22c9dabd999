// Feasibility restoration, for when no step is acceptable to the filter. It minimizes
//
//     |c(x) - s| - nu sum log gap(w)
//
// for falling nu, by Newton steps with the damping of Levenberg and Marquardt. Its systems have the
// pattern of the main iteration's, so that both share one analysis and one factor.
#pragma once

#include "methods/constrained/interior_point/newton_system.hpp"
#include "support/random.hpp"

namespace talweg::interior {

class Restoration {
 public:
  // The iterate's multipliers become those of the problem above.
  Restoration(const BarrierProblem& problem, NewtonSystem& system, LagrangianCurvature& curvature,
              Iterate& iterate);

  // Moves to a better iterate, if there is one. Destroys `step` and `next`.
  [[nodiscard]] bool advance(Iterate& iterate, Step& step, Iterate& next);
  // After that has failed: whether the iterate is a local minimum of a violation that is not zero.
  bool is_stationary(const Iterate& iterate, Step& step, Iterate& spare) const;
  double weight() const { return nu_; }

 private:
  void begin(Iterate& iterate);
  bool descend(const Iterate& iterate, Step& step, Iterate& next);
  bool lower_weight(const Iterate& iterate);
  bool shake(const Iterate& iterate, Step& step, Iterate& next);
  static void price_residuals(Iterate& iterate);

  const BarrierProblem& problem_;
  NewtonSystem& system_;
  LagrangianCurvature& curvature_;
  Random random_;
  double nu_ = 0;
  double damping_ = 0;
  double shaken_at_ = kInfinity;  // the violation at the last stationary point
  bool is_slow_ = false;
  int flat_steps_ = 0;
};

}  // namespace talweg::interior
