// The l1 penalty function, sigma f + sum of weight_j |excess of c_j|. It is exact: once each weight
// exceeds its constraint's multiplier, a solution of the problem is a local minimum of it.
#pragma once

#include "steps/quadratic_program/step_program.hpp"

namespace talweg {

struct L1Penalty {
  const Model& model;
  Vector weights;
  double objective_weight = 1;

  double weighted_violation(ConstVector c) const {
    double sum = 0;
    for (int j = 0; j < model.m; ++j) sum += weights[j] * std::abs(model.excess(j, c[j]));
    return sum;
  }
  double change(const Point& from, const Point& to) const {
    return objective_weight * (to.f - from.f) +
           (weighted_violation(to.c) - weighted_violation(from.c));
  }
  // The decrease in the weighted violation that the subproblem's solution promises.
  double promised_feasibility(const Point& point, const StepProgram& subproblem) const;
  // A smaller change, over a step from the point to the subproblem's solution, means nothing.
  double noise(const Point& point, const StepProgram& subproblem) const;
};

}  // namespace talweg
