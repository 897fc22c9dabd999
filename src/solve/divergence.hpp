// When a sequence of iterates shows that the problem is unbounded: f has fallen far, x or f has
// passed 1e20, and the point is feasible. Out there rounding alone violates the constraints, so a
// point that is feasible only to rounding counts if the one before it was too. A single wild step
// then proves nothing.
#pragma once

#include "model/model.hpp"

namespace talweg {

class Divergence {
 public:
  // All in the model's units: f at the start, and its rate of change there.
  Divergence(const Model& model, double start_f, double rate);

  // Call it for each iterate. is_feasible is the verdict of the final check.
  bool is_shown_by(const Point& point, bool is_feasible);

 private:
  bool is_feasible_to_rounding(const Point& point) const;

  const Model& model_;
  double start_f_;
  double size_;  // of f at the start
  bool was_feasible_ = false;
};

}  // namespace talweg
