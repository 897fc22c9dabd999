// Where a line search places its next trial: at the minimum of a simple function that fits two
// samples, of which `low` has the smaller t. The caller safeguards the result, which may be NaN.
#pragma once

#include "steps/line_search/line_search.hpp"

namespace talweg {

// Between a step that is too short and one that is too long.
double interpolate(const LineSample& low, const LineSample& high, double noise);

// Beyond two steps that are too short. Infinite if they show no minimum ahead.
double extrapolate(const LineSample& low, const LineSample& high, double noise);

}  // namespace talweg
