// The choice of the barrier weight mu, and so of the Newton step.
//
// The monotone rule (Fiacco and McCormick) lowers mu when its barrier problem is nearly solved.
// The adaptive rule chooses mu at each iteration by Mehrotra's (1992) predictor and corrector, for
// as long as the KKT error keeps falling; otherwise the monotone rule takes over until it falls
// again (Nocedal, Waechter and Waltz, 2009).
#pragma once

#include <array>

#include "methods/constrained/interior_point/newton_system.hpp"
#include "steps/filter.hpp"

namespace talweg::interior {

class BarrierWeight {
 public:
  BarrierWeight(const BarrierProblem& problem, const Task& task);

  double value() const { return mu_; }
  bool is_free() const { return is_free_; }

  void begin(double mu);
  // Updates mu, and solves the factored system for the step towards it.
  [[nodiscard]] bool choose_step(const Iterate& iterate, NewtonSystem& system, Step& step);
  // Hands over to the monotone rule, after a step has failed.
  void hold(const Iterate& iterate);
  // Lowers mu because its problem can be solved no better. False if that is of no more use.
  bool force_down();

 private:
  bool makes_progress(const Iterate& iterate, const KktError& error);
  void lower();
  double floor() const { return floor_share_ * monitor_.target(); }
  bool predict_and_correct(const Iterate& iterate, NewtonSystem& system, Step& step);

  const BarrierProblem& problem_;
  const Monitor& monitor_;
  bool is_adaptive_;
  bool is_free_ = false;
  bool is_first_ = true;
  double mu_ = 0;
  double ceiling_ = 0;
  double floor_share_;
  std::array<double, 4> recent_errors_ = {};  // of the last iterates that made progress
  int progress_count_ = 0;
  int held_ = 0;
  double last_ = 0;
  Filter history_{Filter::Envelope::straight, 1e-5, 1e-5};
};

}  // namespace talweg::interior
