// Notices noise that nobody stated. A smooth function's errors of prediction fall with the square
// of the resolution; errors that persist are a reason to have the model measure its noise.
#pragma once

#include "methods/derivative_free/search.hpp"

namespace talweg::derivative_free {

class NoiseWatch {
 public:
  NoiseWatch(Search& search, Workspace& workspace)
      : search_(search), errors_(workspace.vector(1 + search.model.m)) {}

  // Call it on leaving a resolution; `in_trouble` tells that the last step was rejected. True if
  // noise has now been measured that spoils a model at this resolution.
  bool finds_noise(double resolution, bool in_trouble);
  void forget() { fill(0, errors_); }

 private:
  bool errors_persist();

  Search& search_;
  Vector errors_;  // of each model, at the last resolution
  int checks_ = 0;
};

}  // namespace talweg::derivative_free
