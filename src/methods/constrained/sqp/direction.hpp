// The search direction of SQP: the solution of the quadratic subproblem, made to exist.
//
// The Hessian is used as it is wherever the constraints bound the subproblem, so that the step is
// Newton's if the reduced Hessian alone is positive definite. Otherwise its diagonal is shifted.
// Linearized constraints that contradict each other become elastic, as in Gill, Murray and
// Saunders (2002): they may be violated, at a price.
#pragma once

#include "steps/quadratic_program/subproblem.hpp"

namespace talweg {

class SqpDirection {
 public:
  explicit SqpDirection(Task& task);

  // Sets the point's multipliers to those that best explain its gradient.
  void estimate_multipliers(Point& point);
  // `reach` is the relative length of step up to which the model is believed.
  bool find(const Point& point, Matrix hessian, double reach);
  // Finds it again with a larger shift, for a step that proved to be of no use.
  bool shorten(const Point& point);

  Subproblem& subproblem() { return subproblem_; }
  bool is_elastic() const { return !subproblem_.program.weights.empty(); }
  double curvature() const { return curvature_; }  // d^T (H + shift I) d
  // Whether the point, with the subproblem's multipliers, is within this KKT error.
  bool certifies(const Point& point, double error) const;
  void raise_price() { price_ *= 10; }
  void reset() { price_ = 0; }

 private:
  bool solve(const Point& point, Subproblem::Start start);
  bool make_elastic(const Point& point);

  const Model& model_;
  Subproblem subproblem_;
  Vector weights_;
  Vector product_;  // of the shifted Hessian with the step
  double curvature_ = 0;
  double price_ = 0;  // of a unit of violation
  double longest_ = 0;
  bool holds_linear_rows_ = true;
};

}  // namespace talweg
