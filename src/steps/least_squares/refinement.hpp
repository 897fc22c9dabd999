// When a fit is done. Its gradient is J^T J times the error in the parameters, so where J is
// ill-conditioned the gradient passes any test long before the parameters have their digits. The
// Gauss-Newton step estimates that error itself.
#pragma once

#include "steps/task.hpp"

namespace talweg {

class Refinement {
 public:
  explicit Refinement(const Task& task);

  // At a point that passes the gradient test: whether the step to `next` is still worth taking.
  bool goes_on(const Point& point, ConstVector next);

 private:
  double accuracy_;
  double negligible_f_;
  double last_f_ = kInfinity;
  double least_change_ = kInfinity;
  int steps_ = 0;
  int setbacks_ = 0;
};

}  // namespace talweg
