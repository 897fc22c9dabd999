#include "kit/algorithms.hpp"

namespace talweg::testing {

// The gradient at (1, 2, 1/2) is (0, 0, -1).
TestProblem ForAlgorithm::typical_problem() const {
  TestProblem problem{.name = "typical",
                      .start = {0.3, 0.8, 0.1},
                      .lower = {-3, -3, -3},
                      .upper = {4, 4, 0.5},
                      .solution = {1, 2, 0.5},
                      .optimum = 0.5};
  const auto residuals = [](const Jets& x) {
    return Jets{x[1] - sq(x[0]) - 1, 2 * (x[0] - 1), x[2] - 1.5};
  };
  if (has(TALWEG_NEEDS_RESIDUALS)) {
    problem.residuals = residuals;
    return problem;
  }
  const bool is_constrained = has(TALWEG_TAKES_CONSTRAINTS);
  problem.objective = [=](const Jets& x) {
    // The constraint's gradient, (2, 1, 0), balances the added term's.
    Jet sum = is_constrained ? 4 - 2 * x[0] - x[1] : 0;
    for (const Jet& residual : residuals(x)) sum += 0.5 * sq(residual);
    return sum;
  };
  if (is_constrained)
    problem.constraints = {{[](const Jets& x) { return sq(x[0]) + x[1]; }, -kInf, 3}};
  return problem;
}

}  // namespace talweg::testing
