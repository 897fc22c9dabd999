#include <gtest/gtest.h>

#include <cmath>

#include "kit/textbook.hpp"
#include "support/text.hpp"

namespace talweg::testing {
namespace {

using X = const Jets&;

// The nearest point to (1, 2) with x + y = 4, or with x + y >= 4, in any units.
TestProblem nearest_point(double upper, double f_unit = 1, double c_unit = 1) {
  return {.start = {3, 4},
          .objective = [=](X x) { return f_unit * (sq(x[0] - 1) + sq(x[1] - 2)); },
          .constraints = {{[=](X x) { return c_unit * (x[0] + x[1] - 4); }, 0, upper}}};
}

void expect_offset(const Doubles& x, double offset) {
  EXPECT_NEAR(x[0], 1 + offset, 1e-7);
  EXPECT_NEAR(x[1], 2 + offset, 1e-7);
}

std::string penalty(const char* name, double r) {
  return text("algorithm=quadratic_penalty ", name, "=", r);
}

TEST(QuadraticPenalty, AFixedOrCappedWeightGivesItsMinimizer) {
  for (const double upper : {0.0, kInf}) {
    for (const double r : {1e-300, 0.1, 1.0, 10.0, 100.0, 1000.0}) {
      for (const std::string& options :
           {penalty("penalty_weight", r) + " penalty_growth=1", penalty("max_penalty_weight", r)}) {
        SCOPED_TRACE(options);
        const Answer answer = solve(nearest_point(upper), options);
        EXPECT_EQ(answer.status, TALWEG_PENALTY_MINIMUM) << answer.message;
        EXPECT_NE(answer.message.find("penalty"), std::string::npos);
        const double expected = r / (1 + 2 * r);
        expect_offset(answer.x, expected);
        const double violation = answer.x[0] + answer.x[1] - 4;
        EXPECT_NEAR(answer.f + r * violation * violation, expected, 1e-8);
        EXPECT_NEAR(answer.lambda[0], -2 * expected, 1e-7);
      }
    }
  }
}

TEST(QuadraticPenalty, VisitsTheMinimizerOfEachWeight) {
  const Answer answer =
      solve(nearest_point(0), penalty("penalty_weight", 0.1) + " penalty_growth=10");
  EXPECT_EQ(answer.status, TALWEG_OK);
  ASSERT_GT(answer.iterates.size(), 6U);
  for (int k = 1; k <= 6; ++k) {
    const double r = std::pow(10, k - 2);
    expect_offset(answer.iterates[k], r / (1 + 2 * r));
  }
}

TEST(QuadraticPenalty, TheCapIsInTheUsersUnits) {
  const Answer answer = solve(nearest_point(0, 1e9, 1e-6), penalty("max_penalty_weight", 1e21));
  EXPECT_EQ(answer.status, TALWEG_PENALTY_MINIMUM);
  expect_offset(answer.x, 1.0 / 3);
}

TEST(QuadraticPenalty, CompromisesBetweenInconsistentConstraints) {
  // x^2 + r ((x - 1)^2 + (3 - x)^2) is least at 4 r / (1 + 2 r). y stays at its bound.
  const TestProblem problem{
      .start = {0, 1},
      .objective = [](X x) { return sq(x[0]) + x[1]; },
      .constraints = {{[](X x) { return x[0]; }, 1, 1}, {[](X x) { return x[0]; }, 3, kInf}},
      .lower = {-kInf, 0}};
  for (const double r : {2.0, 1e6}) {
    const Answer answer = solve(problem, penalty("max_penalty_weight", r));
    EXPECT_EQ(answer.status, TALWEG_PENALTY_MINIMUM) << answer.message;
    EXPECT_NEAR(answer.x[0], 4 * r / (1 + 2 * r), 1e-7);
    EXPECT_NEAR(answer.x[1], 0, 1e-7);
  }
  const Answer answer = solve(problem, "algorithm=quadratic_penalty");
  EXPECT_EQ(answer.status, TALWEG_INFEASIBLE);
  EXPECT_NEAR(answer.x[0], 2, 1e-6);
}

TEST(QuadraticPenalty, ACapThatBindsNothingLeavesAnOptimum) {
  TestProblem problem = nearest_point(kInf);
  problem.constraints[0].lower = -2;
  const Answer answer = solve(problem, penalty("max_penalty_weight", 1));
  EXPECT_EQ(answer.status, TALWEG_OK);
  expect_offset(answer.x, 0);
}

// Here 2 r times the violation would give the multiplier to two digits at best.
TEST(QuadraticPenalty, StaysAccurateAtAHugeWeight) {
  const TestProblem problem{.start = {-1.1, -0.8},
                            .objective = [](X x) { return x[0] + x[1]; },
                            .constraints = {{[](X x) { return sq(x[0]) + sq(x[1]); }, 3, 3}}};
  const Answer answer = solve(problem, penalty("penalty_weight", 1e14) + " tolerance=1e-12");
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_NEAR(answer.x[0], -std::sqrt(1.5), 1e-11);
  EXPECT_NEAR(answer.lambda[0], 0.5 / std::sqrt(1.5), 1e-11);
  EXPECT_LT(answer.points, 200);
}

TEST(QuadraticPenalty, RefusesAWeightThatFallsOrIsMissing) {
  for (const double growth : {0.5, 1.0}) {
    const Answer answer = solve(nearest_point(0), penalty("penalty_growth", growth));
    EXPECT_EQ(answer.status, TALWEG_ERROR_OPTION);
    EXPECT_NE(answer.message.find("penalty_growth"), std::string::npos);
  }
}

TEST(Barrier, VisitsTheMinimizerOfEachWeight) {
  const Answer answer = solve(nearest_point(kInf), "algorithm=barrier barrier_weight=10");
  EXPECT_EQ(answer.status, TALWEG_OK);
  expect_offset(answer.x, 0.5);
  EXPECT_NEAR(answer.lambda[0], -1, 1e-7);
  ASSERT_GT(answer.iterates.size(), 6U);
  for (int k = 1; k <= 6; ++k) {
    expect_offset(answer.iterates[k], (1 + std::sqrt(1 + 4 * std::pow(10, 2 - k))) / 4);
  }
}

bool is_strictly_inside(const TestProblem& problem, const Doubles& x) {
  for (const Constraint& constraint : problem.constraints) {
    const double c = constraint.c(Jets(x.begin(), x.end())).value;
    if (constraint.lower < constraint.upper && !(constraint.lower < c && c < constraint.upper))
      return false;
  }
  return true;
}

TEST(Barrier, OnceStrictlyInsideItStaysThere) {
  for (TestProblem problem : constrained_textbook()) {
    for (const double shift : {0.0, 3.0, -7.0}) {
      SCOPED_TRACE(text(problem.name, " shifted by ", shift));
      for (double& entry : problem.start) entry += shift;
      const Answer answer = solve(problem, "algorithm=barrier");
      EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
      bool was_inside = false;
      for (const Doubles& x : answer.iterates) {
        const bool is_inside = is_strictly_inside(problem, x);
        EXPECT_TRUE(is_inside || !was_inside);
        was_inside = is_inside;
      }
      EXPECT_TRUE(is_strictly_inside(problem, answer.x));
    }
  }
}

TEST(Barrier, SolvesInequalitiesThatHaveNoInterior) {
  TestProblem problem = nearest_point(kInf);
  problem.constraints.push_back({problem.constraints[0].c, -kInf, 0});
  const Answer answer = solve(problem, "algorithm=barrier");
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  expect_offset(answer.x, 0.5);
}

TEST(PenaltyPath, SolvesTheTextbookFromEachSourceOfCurvature) {
  for (const char* algorithm : {"quadratic_penalty", "barrier"}) {
    for (const char* curvature : {"exact", "differences", "quasi_newton", "limited_memory"}) {
      for (const TestProblem& problem : constrained_textbook()) {
        const std::string options = text("algorithm=", algorithm, " curvature=", curvature);
        SCOPED_TRACE(problem.name + " " + options);
        const Answer answer =
            solve(problem, options, curvature[0] == 'e' ? Given::hessians : Given::gradients);
        EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
        EXPECT_NEAR(answer.f, problem.optimum, 1e-6 * std::max(1.0, std::abs(problem.optimum)));
        EXPECT_EQ(answer.outside, 0);
      }
    }
  }
}

}  // namespace
}  // namespace talweg::testing
