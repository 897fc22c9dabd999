// A positive diagonal matrix that resembles the inverse Hessian, learnt from gradients alone: the
// scaled diagonal BFGS update of Gilbert and Lemarechal (1989).
#pragma once

#include "steps/curvature/limited_memory.hpp"

namespace talweg {

// For a pair that curves upwards. It takes one reduction.
void update_secant_diagonal(ConstVector s, ConstVector y, const PairProducts& products, Space space,
                            Vector diagonal);

}  // namespace talweg
