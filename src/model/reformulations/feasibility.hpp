// The feasibility problem, as least squares within the bounds: each residual is the amount by which
// a constraint leaves its range, over a unit such as the violation at the start.
#pragma once

#include "model/reformulations/reformulation.hpp"

namespace talweg {

class Feasibility final : public Reformulation {
 public:
  Feasibility(Model& original, double unit, Workspace& workspace);

 private:
  double evaluate_terms(const Point& original) override;
  void complete(const Point& original, Point& point, Need need) override;

  double unit_;
  View<const Index> transposed_;  // where each entry of the Jacobian goes
};

}  // namespace talweg
