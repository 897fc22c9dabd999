// Newton steps on the primal-dual equations of the barrier problem. With Sigma = sum z / gap for
// each of x and s, eliminating the steps of z and s leaves the KKT system
//
//     [ H + Sigma_x + shift I          J^T           ] [ dx      ]
//     [          J            -1 / Sigma_s - softness ] [ dlambda ]
//
// The shift makes the step one of descent, and the softness allows for dependent equalities.
#pragma once

#include "methods/constrained/interior_point/barrier_problem.hpp"
#include "steps/condensed_system.hpp"

namespace talweg::interior {

class NewtonSystem {
 public:
  NewtonSystem(const BarrierProblem& problem, LagrangianCurvature& curvature, Task& task);

  // Factors with the least shift and softness tried that give the inertia of a minimum. Here and
  // below, false means that no finite step can be had.
  [[nodiscard]] bool factor(const Iterate& iterate, double mu, double least_shift);
  double shift() const { return shift_; }
  bool is_regularized() const { return softness_ > 0; }
  bool is_newton() const { return shift_ == 0 && curvature_.is_exact(); }

  // Makes mu the goal for each product of a gap and its z, less the second-order term that a
  // predictor step shows.
  void aim(const Iterate& iterate, double mu, const Step* predictor = nullptr);
  // The step towards that goal which removes this residual of the constraints.
  [[nodiscard]] bool solve(const Iterate& iterate, ConstVector residual, Step& step);
  // A rough step towards mu = 0.
  [[nodiscard]] bool predict(const Iterate& iterate, Step& step);

  // These two replace the factor.
  // The damped step for the restoration problem at weight nu.
  [[nodiscard]] bool solve_for_restoration(const Iterate& iterate, double nu, double damping,
                                           Step& step);
  // Sets the equalities' multipliers to their least-squares estimates, unless these are huge.
  void estimate_multipliers(Iterate& iterate);

 private:
  void load(const Iterate& iterate, double objective_weight);
  Inertia try_factor();
  bool correct_inertia(double usual_softness);
  bool find_step(const Iterate& iterate, ConstVector residual, bool refined, Step& step);

  const BarrierProblem& problem_;
  const Model& model_;
  LagrangianCurvature& curvature_;
  CondensedSystem kkt_;
  Vector sigma_, gradient_;  // over w
  Vector diagonal_, solution_;
  Vector goal_;
  double mu_ = 0;
  double shift_ = 0;
  double last_shift_ = 0;  // that was not zero
  double softness_ = 0;
  int soft_streak_ = 0;
  bool shift_rose_ = false;
};

}  // namespace talweg::interior
