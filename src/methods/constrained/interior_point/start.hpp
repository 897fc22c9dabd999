// The first iterate: a point inside the bounds, with slacks and multipliers to match.
#pragma once

#include "methods/constrained/interior_point/barrier_problem.hpp"

namespace talweg::interior {

// Moves the iterate, whose point is the task's start, off its bounds, and returns the first barrier
// weight. A warm start moves only as far as its KKT error warrants. Destroys `spare`.
double start_inside(const BarrierProblem& problem, const Task& task, Iterate& iterate,
                    Iterate& spare);

}  // namespace talweg::interior
