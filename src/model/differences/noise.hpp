// How far the computed values can be trusted.
#pragma once

#include <algorithm>
#include <cmath>

#include "support/numbers.hpp"

namespace talweg {

class Noise {
 public:
  explicit Noise(double stated_precision) : precision_(std::max(stated_precision, kEpsilon)) {}

  // The relative error of a value.
  double precision() const { return precision_; }
  // Whether it is far above rounding, so that derivatives by differences are poor.
  bool is_noisy() const { return precision_ > 1e-10; }

  double in_objective(double f) const { return precision_ * std::abs(f); }
  double in_constraint(int /*j*/, double c) const { return precision_ * std::abs(c); }

 private:
  double precision_;
};

}  // namespace talweg
