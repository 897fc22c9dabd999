#include <gtest/gtest.h>

#include <cmath>

#include "kit/textbook.hpp"
#include "support/random.hpp"
#include "support/text.hpp"

namespace talweg::testing {
namespace {

using X = const Jets&;

constexpr const char* kSteps[] = {"steepest", "conjugate_gradient", "bfgs", "newton"};

Formula linear(const Doubles& row) {
  return [row](X x) {
    Jet sum;
    for (std::size_t i = 0; i < row.size(); ++i) sum += row[i] * x[i];
    return sum;
  };
}

TEST(ReducedGradient, SolvesTheTextbookWithEachStep) {
  for (const char* algorithm : {"grg", "projected_lagrangian"}) {
    for (const char* step : kSteps) {
      for (const TestProblem& problem : constrained_textbook()) {
        const std::string options = text("algorithm=", algorithm, " reduced_step=", step);
        SCOPED_TRACE(problem.name + " " + options);
        const Answer answer =
            solve(problem, options, step[0] == 'n' ? Given::hessians : Given::gradients);
        EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
        EXPECT_NEAR(answer.f, problem.optimum, 1e-6 * std::max(1.0, std::abs(problem.optimum)));
        EXPECT_EQ(answer.outside, 0);
      }
    }
  }
}

TEST(Grg, OnceFeasibleEveryIterateIsFeasibleAndNoWorse) {
  for (const char* step : kSteps) {
    for (const TestProblem& problem : constrained_textbook()) {
      SCOPED_TRACE(problem.name + " " + step);
      const Answer answer = solve(problem, text("algorithm=grg reduced_step=", step));
      ASSERT_GT(answer.iterates.size(), 1U);
      double last = kInf;
      for (std::size_t k = 1; k < answer.iterates.size(); ++k) {
        EXPECT_LE(violation_at(problem, answer.iterates[k]), 1e-8);
        const double f = objective_at(problem, answer.iterates[k]);
        EXPECT_LE(f, last + 1e-8 * std::max(1.0, std::abs(f)));
        last = f;
      }
    }
  }
}

TEST(Grg, CanBeStoppedAtAnyTime) {
  TestProblem problem = hs071();
  problem.start = {2, 4, 4, 2};
  const Answer whole = solve(problem, "algorithm=grg");
  ASSERT_GT(whole.points, 5);
  for (int limit = 1; limit < whole.points; ++limit) {
    const Answer answer = solve(problem, text("algorithm=grg max_evaluations=", limit));
    EXPECT_LE(violation_at(problem, answer.x), 40e-8) << limit;
    EXPECT_LE(answer.f, objective_at(problem, problem.start));
  }
}

// The basic variable y reaches its bound, and later no basis but {y} would serve: a quarter turn
// around the circle makes the column of either variable vanish.
TEST(Grg, ChangesItsBasis) {
  const TestProblem problem{.start = {1, 0},
                            .objective = [](X x) { return sq(x[0] + 2) + sq(x[1] - 0.5); },
                            .constraints = {{[](X x) { return sq(x[0]) + sq(x[1]); }, 1, 1}},
                            .lower = {-kInf, 0.6}};
  const Answer answer = solve(problem, "algorithm=grg");
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_NEAR(answer.x[0], -0.8, 1e-8);
  EXPECT_NEAR(answer.lambda[0], 1.5, 1e-7);
}

// Beale's (1955) example, on which the simplex method cycles with the usual rules.
TEST(Grg, LeavesADegenerateVertex) {
  const TestProblem problem{.start = Doubles(4, 0),
                            .objective = linear({-0.75, 150, -0.02, 6}),
                            .constraints = {{linear({0.25, -60, -0.04, 9}), -kInf, 0, true},
                                            {linear({0.5, -90, -0.02, 3}), -kInf, 0, true},
                                            {linear({0, 0, 1, 0}), -kInf, 1, true}},
                            .lower = Doubles(4, 0)};
  const Answer answer = solve(problem, "algorithm=grg");
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_NEAR(answer.f, -0.05, 1e-10);
}

// A convex problem whose solution is 0 by construction. More rows are active there than there are
// variables, some without a multiplier, and an equality is given twice.
TestProblem degenerate_quadratic(Random& random, int n) {
  TestProblem problem{.start = Doubles(n), .solution = Doubles(n, 0)};
  Doubles gradient(n, 0);
  for (int j = 0; j < 2 * n; ++j) {
    Doubles row(n);
    for (double& entry : row) entry = random.below(5) - 2;
    const double multiplier = random.below(3);
    for (int i = 0; i < n; ++i) gradient[i] -= multiplier * row[i];
    const double room = multiplier == 0 ? random.below(2) : 0;
    problem.constraints.push_back({linear(row), j == 0 ? 0 : -kInf, j == 0 ? 0 : room, true});
  }
  problem.constraints.push_back(problem.constraints[0]);
  problem.objective = [slope = linear(gradient)](X x) {
    Jet sum = slope(x);
    for (const Jet& entry : x) sum += sq(entry);
    return sum;
  };
  for (double& entry : problem.start) entry = random.uniform(-5, 5);
  return problem;
}

TEST(ReducedGradient, SolvesDegenerateProblemsWithKnownSolutions) {
  Random random;
  for (int trial = 0; trial < 40; ++trial) {
    const TestProblem problem = degenerate_quadratic(random, 2 + trial % 7);
    for (const char* options : {"algorithm=grg", "algorithm=projected_lagrangian"}) {
      SCOPED_TRACE(text(options, " on problem ", trial));
      const Answer answer = solve(problem, options);
      EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
      for (const double entry : answer.x) EXPECT_NEAR(entry, 0, 1e-6);
    }
  }
}

TEST(ProjectedLagrangian, NeedsOneSubproblemIfAllConstraintsAreLinear) {
  for (const TestProblem& problem : constrained_textbook()) {
    if (problem.name != "hs035" && problem.name != "hs037") continue;
    const Answer answer = solve(problem, "algorithm=projected_lagrangian");
    EXPECT_EQ(answer.status, TALWEG_OK);
    EXPECT_EQ(answer.iterations, 1);
  }
}

TEST(ProjectedLagrangian, KeepsTheLinearConstraintsAndNeedsFewSubproblems) {
  TestProblem linear_part{.start = {0.1, 0.2, 0.3, 0.4}, .lower = Doubles(4, 0)};
  linear_part.constraints = {{linear({1, 1, 1, 1}), 1, 1, true},
                             {linear({1, -1, 0, 0}), -kInf, 0.1, true},
                             {linear({0, 0, 1, -2}), -1, 0, true}};
  TestProblem problem = linear_part;
  problem.objective = [](X x) { return exp(-3 * x[0]) + sq(x[1] - 1) + x[3] - x[2]; };
  problem.constraints.push_back(
      {[](X x) { return sq(x[0]) + sq(x[1]) + x[2] * x[3]; }, -kInf, 0.3});
  Harness harness(problem, Given::gradients);
  harness.interfere = [&](int, const double* x, double*) {
    EXPECT_LE(violation_at(linear_part, Doubles(x, x + 4)), 1e-10);
    return 0;
  };
  const Answer answer = harness.solve("algorithm=projected_lagrangian");
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_GT(answer.lambda[3], 0);
  EXPECT_LE(answer.iterations, 8);
}

}  // namespace
}  // namespace talweg::testing
