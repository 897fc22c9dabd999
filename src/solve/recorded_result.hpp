// The best point of a journal, as a solver's result.
#pragma once

#include "model/problem.hpp"
#include "solve/solver.hpp"

namespace talweg {

// Evaluates nothing, and leaves the file as it is.
void read_recorded_result(Solver& solver, const Problem& problem, const char* path);

}  // namespace talweg
