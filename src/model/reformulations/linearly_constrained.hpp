// The subproblem of Robinson (1972) and of Murtagh and Saunders (1982). With l the linearization of
// c at a centre, and e = c - l the departure from it:
//
//     minimize  f(x) + lambda^T e(x) + weight |e(x)|^2 / 2   subject to   l(x) within c's ranges,
//
// and x within its bounds and a box around the centre.
#pragma once

#include "model/reformulations/reformulation.hpp"

namespace talweg {

class LinearlyConstrained final : public Reformulation {
 public:
  LinearlyConstrained(Model& original, Workspace& workspace);

  Vector weights;

  // lambda is the centre's. The box has the half-widths radius max(1, |x_i|).
  void linearize(const Point& centre, double radius);

 private:
  double evaluate_terms(const Point& original) override;
  ConstVector jacobian_of_terms(const Point& original) override;
  void complete(const Point& original, Point& point, Need need) override;

  Point centre_;
  Vector lower_, upper_;
  Vector step_, linearized_;
  Vector departure_jacobian_;
};

}  // namespace talweg
