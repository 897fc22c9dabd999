// The line search of SQP: Armijo's rule on a merit function. A first trial that fails only because
// the constraints curve is given a second-order correction, against the Maratos effect.
#pragma once

#include "steps/line_search/line_search.hpp"
#include "steps/merit/merit.hpp"

namespace talweg {

class MeritSearch final : private LineFunction {
 public:
  struct Result {
    bool found = false;
    double t = 0;
    bool is_first_trial = false;
    bool is_corrected = false;
    bool has_descended = false;  // by more than the noise
    double agreement = 0;        // the merit's change over what its slope promised
  };

  MeritSearch(Task& task, Subproblem& subproblem, Point& trial);

  // Searches from the task's point along the subproblem's solution, no further than the relative
  // length `reach`. If it finds a step, the trial holds it, with derivatives and multipliers.
  Result run(const Merit& merit, const Merit::Start& start, double reach);
  double step_length() const { return length_; }  // relative, of the whole step

 private:
  bool evaluate(LineSample& sample, Need need) override;
  bool try_step(double t, ConstVector step);
  bool is_acceptable(double t, double allowance) const;
  bool correct();

  Model& model_;
  const Point& point_;
  Subproblem& subproblem_;
  Point& trial_;
  Vector step_, multipliers_, linear_c_;
  const Merit* merit_ = nullptr;
  Merit::Start start_;
  double length_ = 0;
  double change_ = 0;  // of the merit, at the trial
  int trials_ = 0;
  bool is_corrected_ = false;
};

}  // namespace talweg
