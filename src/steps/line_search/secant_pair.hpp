// The step s and the change of gradient y that a move gives to a secant method. Both are zero for
// held variables, so that the method learns the Hessian of the free ones.
#pragma once

#include "steps/curvature/limited_memory.hpp"
#include "steps/line_search/descent.hpp"

namespace talweg {

PairProducts form_pair(const Move& move, Space space, Vector s, Vector y);

}  // namespace talweg
