// sqp, exact_penalty and slp: the methods that solve a linear or quadratic program at each step.
#include <gtest/gtest.h>

#include <cmath>

#include "kit/textbook.hpp"
#include "steps/merit/han_merit.hpp"

namespace talweg::testing {
namespace {

double distance(const Doubles& a, const Doubles& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

// Each error below 0.01 is followed by one of at most ten times its square, down to rounding.
void expect_quadratic_convergence(const Answer& answer, const Doubles& solution) {
  int steps = 0;
  for (std::size_t k = 1; k < answer.iterates.size(); ++k) {
    const double before = distance(answer.iterates[k - 1], solution);
    if (before > 1e-2 || before < 1e-9) continue;
    EXPECT_LE(distance(answer.iterates[k], solution), 10 * before * before + 1e-15);
    ++steps;
  }
  EXPECT_GE(steps, 1);
}

Constraint unit_circle() {
  return {[](const Jets& x) { return sq(x[0]) + sq(x[1]); }, 1, 1};
}

TestProblem contradictory() {
  return {.start = {3, -2},
          .objective = [](const Jets& x) { return x[0] - 2 * x[1]; },
          .constraints = {{[](const Jets& x) { return sq(x[0]) + sq(x[1]); }, -kInf, 1},
                          {[](const Jets& x) { return x[0] + x[1]; }, 4, kInf, true}}};
}

class DenseVariant : public ::testing::TestWithParam<const char*> {};

INSTANTIATE_TEST_SUITE_P(All, DenseVariant,
                         ::testing::Values("algorithm=sqp",
                                           "algorithm=sqp merit=augmented_lagrangian",
                                           "algorithm=sqp curvature=differences",
                                           "algorithm=exact_penalty",
                                           "algorithm=exact_penalty separate_weights=1"));

TEST_P(DenseVariant, SolvesTheTextbook) {
  for (const auto& problems : {constrained_textbook(), bound_constrained_textbook()}) {
    for (const TestProblem& problem : problems) {
      for (const Given given : {Given::hessians, Given::gradients}) {
        SCOPED_TRACE(problem.name);
        const Answer answer = solve(problem, GetParam(), given);
        EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
        EXPECT_NEAR(answer.f, problem.optimum, 1e-6 * std::max(1.0, std::abs(problem.optimum)));
        EXPECT_EQ(answer.outside, 0);
      }
    }
  }
}

TEST_P(DenseVariant, ConvergesQuadraticallyWhereOnlyTheReducedHessianIsPositive) {
  // The Hessian of the Lagrangian is diag(-9, 1) at the solution.
  const TestProblem problem{
      .start = {1.1, 0.3},
      .objective = [](const Jets& x) { return 9 * x[0] - 5 * sq(x[0]) + pow(x[1], 3) / 3; },
      .constraints = {unit_circle()}};
  const Answer answer = solve(problem, GetParam() + std::string(" tolerance=1e-12"));
  ASSERT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_NEAR(answer.lambda[0], 0.5, 1e-9);
  expect_quadratic_convergence(answer, {1, 0});
}

TEST_P(DenseVariant, KeepsItsPaceOnPowellsExampleOfTheMaratosEffect) {
  const TestProblem problem{
      .start = {std::cos(0.005), std::sin(0.005)},
      .objective = [](const Jets& x) { return 10 * (sq(x[0]) + sq(x[1]) - 1) - x[0]; },
      .constraints = {unit_circle()}};
  const Answer answer = solve(problem, GetParam());
  ASSERT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_LE(distance(answer.x, {1, 0}), 1e-7);
  EXPECT_LE(answer.iterations, 5);
}

TEST_P(DenseVariant, LeavesAStartWhereEveryGradientVanishes) {
  const TestProblem problem{.start = {0, 0},
                            .objective = [](const Jets& x) { return sq(x[0]) + 2 * sq(x[1]); },
                            .constraints = {{[](const Jets& x) { return x[0] * x[1]; }, 1, 1}}};
  for (const Given given : {Given::hessians, Given::gradients}) {
    const Answer answer = solve(problem, GetParam(), given);
    EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
    EXPECT_NEAR(answer.f, std::sqrt(8.0), 1e-7);
  }
}

TEST_P(DenseVariant, EndsAnInfeasibleProblemAtItsLeastViolation) {
  for (const Given given : {Given::hessians, Given::gradients}) {
    const Answer answer = solve(contradictory(), GetParam(), given);
    EXPECT_EQ(answer.status, TALWEG_INFEASIBLE) << answer.message;
    EXPECT_LE(distance(answer.x, {std::sqrt(0.5), std::sqrt(0.5)}), 1e-4);
  }
}

TEST_P(DenseVariant, LeavesAStartThatIsFeasibleButForRounding) {
  const TestProblem problem{.start = {std::cos(0.7), std::sin(0.7) * (1 + 3e-16)},
                            .objective = [](const Jets& x) { return 3 * x[0] - 4 * x[1]; },
                            .constraints = {unit_circle()}};
  const Answer answer = solve(problem, GetParam(), Given::gradients);
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_NEAR(answer.f, -5, 1e-7);
  EXPECT_LE(answer.points, 30);
}

TEST_P(DenseVariant, SolvesEquationsWithNoObjective) {
  const TestProblem problem{
      .start = {3, 1},
      .constraints = {unit_circle(), {[](const Jets& x) { return x[1] - exp(x[0]); }, 0, kInf}}};
  for (const Given given : {Given::hessians, Given::gradients, Given::values}) {
    const Answer answer = solve(problem, GetParam(), given);
    EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
    EXPECT_LE(violation_at(problem, answer.x), 1e-8);
    EXPECT_LE(answer.iterations, 20);
  }
}

TEST(Sqp, SolvesAQuadraticProgramInOneStep) {
  const TestProblem problem{
      .start = {2, 0},
      .objective = [](const Jets& x) { return sq(x[0] - 1) + sq(x[1] - 2.5); },
      .constraints = {{[](const Jets& x) { return x[0] - 2 * x[1]; }, -2, 2, true},
                      {[](const Jets& x) { return x[0] + 2 * x[1]; }, -kInf, 6, true}},
      .lower = {0, 0},
      .upper = {kInf, kInf}};
  const Answer answer = solve(problem, "algorithm=sqp");
  EXPECT_EQ(answer.status, TALWEG_OK);
  EXPECT_LE(distance(answer.x, {1.4, 1.7}), 1e-12);
  EXPECT_EQ(answer.points, 2);
}

TEST(Sqp, FitsUnderAConstraintWithSmallAndWithLargeResiduals) {
  // The nearest point of the circle to (3, 4) r / 5, through residuals that curve.
  for (const double r : {1.0, 30.0}) {
    const TestProblem problem{
        .start = {1, 0.2},
        .residuals =
            [r](const Jets& x) {
              return Jets{x[0] - 0.6 * r, x[1] - 0.8 * r, r - 1 + sq(4 * x[0] - 3 * x[1])};
            },
        .constraints = {unit_circle()}};
    const Answer answer = solve(problem, "algorithm=sqp curvature=gauss_newton", Given::gradients);
    EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
    EXPECT_LE(distance(answer.x, {0.6, 0.8}), 1e-6);
    EXPECT_LE(answer.points, 25);
  }
}

TEST(Sqp, ConvergesWhereCancellationHidesTheLastDecreases) {
  TestProblem problem = rosenbrock();
  problem.objective = [f = problem.objective](const Jets& x) {
    return (f(x) + 1e5 * x[0]) - 1e5 * x[0];
  };
  const Answer answer = solve(problem, "algorithm=sqp", Given::gradients);
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_LE(distance(answer.x, problem.solution), 1e-7);
}

TEST(Sqp, RefusesACurvatureThatItCannotHave) {
  for (const std::string choice : {"exact", "limited_memory", "gauss_newton", "none"}) {
    const Answer answer = solve(hs071(), "algorithm=sqp curvature=" + choice, Given::gradients);
    EXPECT_EQ(answer.status, TALWEG_ERROR_UNSUPPORTED);
    EXPECT_NE(answer.message.find("curvature=" + choice), std::string::npos) << answer.message;
  }
}

TEST(HanMerit, AWeightRisesByHalfAtLeastAndFallsHalfway) {
  EXPECT_EQ(next_weight(2, 2.1), 3);
  EXPECT_EQ(next_weight(2, 5), 5);
  EXPECT_EQ(next_weight(2, 1.9), 2);
  EXPECT_EQ(next_weight(2, 1), 1.5);
}

TEST(ExactPenalty, SolvesAProblemWhoseConstraintsAreDegenerateEverywhere) {
  // No feasible point of a complementarity constraint has independent gradients.
  const TestProblem problem{.start = {1, 2},
                            .objective = [](const Jets& x) { return sq(x[0] - 1) + sq(x[1] - 3); },
                            .constraints = {{[](const Jets& x) { return x[0] * x[1]; }, -kInf, 0},
                                            {[](const Jets& x) { return 2 * x[0] * x[1]; }, 0, 0}},
                            .lower = {0, 0},
                            .upper = {kInf, kInf}};
  for (const std::string weights : {"separate_weights=0", "separate_weights=1"}) {
    const Answer answer = solve(problem, "algorithm=exact_penalty " + weights);
    EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
    EXPECT_LE(distance(answer.x, {0, 3}), 1e-8);
  }
}

TEST(ExactPenalty, SteersAWeightThatStartsFarTooSmall) {
  const Answer answer = solve(hs071(), "algorithm=exact_penalty penalty_weight=1e-9");
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_NEAR(answer.f, hs071().optimum, 1e-6);
}

TEST(Slp, ConvergesQuadraticallyToAVertexOfCurvedConstraints) {
  const TestProblem problem{
      .start = {2, 0.5},
      .objective = [](const Jets& x) { return -2 * x[0] - x[1]; },
      .constraints = {{[](const Jets& x) { return sq(x[0]) + sq(x[1]); }, -kInf, 25},
                      {[](const Jets& x) { return sq(x[0]) - sq(x[1]); }, -kInf, 7}}};
  const Answer answer = solve(problem, "algorithm=slp tolerance=1e-12", Given::gradients);
  ASSERT_EQ(answer.status, TALWEG_OK) << answer.message;
  expect_quadratic_convergence(answer, {4, 3});
  EXPECT_LE(answer.iterations, 12);
}

TEST(Slp, ClosesInOnAnOptimumThatIsNoVertex) {
  const Answer answer = solve(hs071(), "algorithm=slp tolerance=1e-6", Given::gradients);
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_NEAR(answer.f, hs071().optimum, 1e-5);
}

TEST(Slp, KeepsItsFirstStepWithinTheMoveLimit) {
  const Answer answer =
      solve(hs071(), "algorithm=slp initial_radius=0.01 scaling=0 max_iterations=1");
  ASSERT_EQ(answer.iterates.size(), 2U);
  EXPECT_NEAR(distance(answer.iterates[0], answer.iterates[1]), 0.01, 1e-12);
}

TEST(Slp, ReportsAnInfeasibleProblem) {
  EXPECT_EQ(solve(contradictory(), "algorithm=slp", Given::gradients).status, TALWEG_INFEASIBLE);
}

}  // namespace
}  // namespace talweg::testing
