// The objective along x + t d, projected onto the bounds, as a function for a line search.
#pragma once

#include "steps/line_search/line_search.hpp"

namespace talweg {

// What one pass over a direction tells, over all processes.
struct DirectionMeasures {
  double slope = 0;
  double length = 0;           // Euclidean
  double gradient_length = 0;  // of the free variables
  double relative_length = 0;  // of the moves d_i / max(1, |x_i|)
  double largest_move = 0;     // of those
  double shortest = 0;         // a shorter step changes no variable
  double corner = kInfinity;   // the step at which a variable first reaches a bound
};

class ProjectedPath final : public LineFunction {
 public:
  // Trials are evaluated in `trial`.
  ProjectedPath(Model& model, const Point& origin, Vector direction, Point& trial)
      : model_(model), origin_(origin), direction_(direction), trial_(trial) {}

  // Zeroes the entries of the direction that leave the bounds at once, and measures the rest. Call
  // it before each search.
  DirectionMeasures prepare(ConstVector free_gradient);

  bool evaluate(LineSample& sample, Need need) override;

 private:
  Model& model_;
  const Point& origin_;
  Vector direction_;
  Point& trial_;
  double corner_ = kInfinity;
};

}  // namespace talweg
