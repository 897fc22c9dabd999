// Tells when accepted steps have stopped leading anywhere. Near a solution rounding hides the
// change in any merit function, so steps are taken on trust while the KKT error falls.
#pragma once

#include "support/numbers.hpp"

namespace talweg {

class StallWatch {
 public:
  // After each step: the monitor's error ratio, and whether the merit fell by more than its noise.
  void record(double error, bool has_descended) {
    const bool is_record = error < 0.9 * least_error_;
    if (is_record) least_error_ = error;
    idle_ = is_record ? 0 : has_descended ? (idle_ > 0 ? idle_ - 1 : 0) : idle_ + 2;
  }
  bool is_lost() const { return idle_ >= kPatience; }
  void reset() { idle_ = 0; }

 private:
  static constexpr int kPatience = 20;

  double least_error_ = kInfinity;
  int idle_ = 0;
};

}  // namespace talweg
