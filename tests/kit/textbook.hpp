// Problems with published optima, from More, Garbow and Hillstrom (1981) and from Hock and
// Schittkowski (1981).
#pragma once

#include "kit/test_problem.hpp"

namespace talweg::testing {

TestProblem rosenbrock();
TestProblem rosenbrock_residuals();
TestProblem hs071();

std::vector<TestProblem> bound_constrained_textbook();
std::vector<TestProblem> constrained_textbook();

}  // namespace talweg::testing
