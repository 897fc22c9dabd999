// Hock and Schittkowski's problem 71, with no derivatives.
#include <cstdio>
#include <talweg/talweg.hpp>

int main() {
  talweg::Problem problem(4);
  problem.set_bounds({1, 1, 1, 1}, {5, 5, 5, 5})
      .set_objective([](auto x) { return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]; })
      .set_constraints({25, 40}, {talweg::infinity, 40}, [](auto x, auto c) {
        c[0] = x[0] * x[1] * x[2] * x[3];
        c[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
      });
  const talweg::Result result = talweg::Solver().solve(problem, {1, 5, 5, 1});
  std::printf("%s\nf = %.7f at x[1] = %.6f\n", result.message.c_str(), result.objective,
              result.x[1]);
  return result.ok() ? 0 : 1;
}
