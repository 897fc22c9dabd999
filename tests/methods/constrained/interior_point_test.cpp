#include <gtest/gtest.h>

#include <cmath>

#include "kit/textbook.hpp"
#include "support/random.hpp"

namespace talweg::testing {
namespace {

const std::string kInterior = "algorithm=interior_point ";

void expect_solved(const TestProblem& problem, const Answer& answer) {
  SCOPED_TRACE(problem.name);
  EXPECT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_EQ(answer.outside, 0);
  EXPECT_LE(violation_at(problem, answer.x), 1e-6);
  if (!std::isnan(problem.optimum)) {
    EXPECT_NEAR(answer.f, problem.optimum, 1e-6 * std::max(1.0, std::abs(problem.optimum)));
  }
  for (size_t i = 0; i < problem.solution.size(); ++i) {
    EXPECT_NEAR(answer.x[i], problem.solution[i], 1e-4 * (1 + std::abs(problem.solution[i])));
  }
}

void expect_solves(const TestProblem& problem, const std::string& options = "") {
  for (const Given given : {Given::hessians, Given::gradients, Given::values}) {
    SCOPED_TRACE(static_cast<int>(given));
    expect_solved(problem, solve(problem, kInterior + options, given));
  }
}

void expect_status(const TestProblem& problem, int status) {
  for (const Given given : {Given::hessians, Given::gradients, Given::values}) {
    const Answer answer = solve(problem, kInterior, given);
    EXPECT_EQ(answer.status, status) << static_cast<int>(given) << ": " << answer.message;
    EXPECT_LT(answer.iterations, 300);
  }
}

// The projection of a seeded point onto a ball within the positive orthant, moved by `drift`.
TestProblem projection(int n, double drift) {
  Random random(3);
  Doubles target(n);
  double length = 0;
  for (double& entry : target) {
    entry = 2 * random.generic() + drift * random.generic();
    length = std::hypot(length, std::max(entry, 0.0));
  }
  const auto distance = [](const Doubles& centre) {
    return [centre](const Jets& x) {
      Jet sum;
      for (size_t i = 0; i < x.size(); ++i) sum += sq(x[i] - centre[i]);
      return sum;
    };
  };
  TestProblem problem{.start = Doubles(n, 1),
                      .objective = distance(target),
                      .constraints = {{distance(Doubles(n, 0)), -kInf, 1}},
                      .lower = Doubles(n, 0)};
  for (const double entry : target) problem.solution.push_back(std::max(entry, 0.0) / length);
  return problem;
}

TEST(InteriorPoint, SolvesTheTextbookProblemsInEveryVariant) {
  std::vector<TestProblem> problems = constrained_textbook();
  for (const TestProblem& problem : bound_constrained_textbook()) problems.push_back(problem);
  for (const TestProblem& problem : problems) {
    expect_solves(problem);
    for (const char* options :
         {"barrier_update=monotone", "barrier_update=adaptive", "curvature=differences",
          "curvature=quasi_newton", "curvature=limited_memory", "linear_solver=sparse"}) {
      SCOPED_TRACE(options);
      expect_solved(problem, solve(problem, kInterior + options));
    }
  }
}

TEST(InteriorPoint, RefusesCurvatureThatItCannotHave) {
  for (const char* options : {"curvature=none", "curvature=gauss_newton", "curvature=exact"}) {
    const Answer answer = solve(hs071(), kInterior + options, Given::gradients);
    EXPECT_EQ(answer.status, TALWEG_ERROR_UNSUPPORTED) << options;
    EXPECT_NE(answer.message.find("curvature"), std::string::npos);
  }
}

// The central path of min x on x >= 0 is x = mu, which a primal-dual step reaches at once from z
// = 1.
TEST(InteriorPoint, StartsFromTheGivenBarrierWeight) {
  const TestProblem problem{
      .start = {1}, .objective = [](const Jets& x) { return x[0]; }, .lower = {0}};
  const Answer answer = solve(problem, kInterior + "barrier_update=monotone barrier_weight=0.03");
  ASSERT_GE(answer.iterates.size(), 2U);
  EXPECT_NEAR(answer.iterates[1][0], 0.03, 1e-5);
}

TEST(InteriorPoint, TakesOneStepOnAQuadraticWithEqualities) {
  const TestProblem problem{
      .start = {5, -3},
      .objective = [](const Jets& x) { return sq(x[0]) + 2 * sq(x[1]); },
      .constraints = {{[](const Jets& x) { return x[0] + x[1]; }, 3, 3, true}},
      .solution = {2, 1}};
  const Answer answer = solve(problem, kInterior);
  expect_solved(problem, answer);
  EXPECT_EQ(answer.iterations, 1);
  EXPECT_NEAR(answer.lambda[0], -4, 1e-10);
}

TEST(InteriorPoint, TakesDependentEqualitiesAndFreeRows) {
  TestProblem problem = hs071();
  problem.constraints.push_back(problem.constraints[0]);
  problem.constraints.push_back(problem.constraints[1]);
  problem.constraints.push_back({[](const Jets& x) { return x[0] * x[1]; }, -kInf, kInf});
  expect_solves(problem);
}

TEST(InteriorPoint, TakesConstraintsWithNoInterior) {
  const Formula sum = [](const Jets& x) { return x[0] + x[1]; };
  const Formula distance = [](const Jets& x) { return sq(x[0] - 3) + sq(x[1] - 1); };
  expect_solves({.name = "opposite inequalities",
                 .start = {0, 0},
                 .objective = distance,
                 .constraints = {{sum, 2, kInf}, {sum, -kInf, 2}},
                 .solution = {2, 0}});
  expect_solves({.name = "an equality that pins the variables to their bounds",
                 .start = {4, 2},
                 .objective = distance,
                 .constraints = {{sum, 2, 2}},
                 .lower = {1, 1},
                 .solution = {1, 1}});
}

// From here, steps that satisfy the linearized constraints stay infeasible for ever (Waechter and
// Biegler, 2000).
TEST(InteriorPoint, RestoresFeasibility) {
  expect_solves({.start = {-2, 1, 1},
                 .objective = [](const Jets& x) { return x[0]; },
                 .constraints = {{[](const Jets& x) { return sq(x[0]) - x[1]; }, 1, 1},
                                 {[](const Jets& x) { return x[0] - x[2]; }, 0.5, 0.5}},
                 .lower = {-kInf, 0, 0},
                 .solution = {1, 0, 0.5}});
}

TEST(InteriorPoint, LeavesASaddleOfTheViolation) {
  const Constraint product{[](const Jets& x) { return x[0] * x[1]; }, 20, 20};
  expect_solves(
      {.start = {0, 0},
       .constraints = {{[](const Jets& x) { return x[0] + x[1]; }, 10, 10}, product, product}});
  expect_solves({.start = {0, 0}, .constraints = {product}});
}

TEST(InteriorPoint, ReportsInfeasibilityAtTheLeastViolation) {
  const TestProblem discs{
      .start = {3, 2},
      .objective = [](const Jets& x) { return x[0] + x[1]; },
      .constraints = {{[](const Jets& x) { return sq(x[0] - 2) + sq(x[1]); }, -kInf, 1},
                      {[](const Jets& x) { return sq(x[0] + 2) + sq(x[1]); }, -kInf, 1}}};
  expect_status(discs, TALWEG_INFEASIBLE);
  EXPECT_NEAR(violation_at(discs, solve(discs, kInterior).x), 3, 1e-3);
  expect_status({.start = {0.5, 0.5},
                 .constraints = {{[](const Jets& x) { return x[0] + x[1]; }, 3, 3}},
                 .lower = {0, 0},
                 .upper = {1, 1}},
                TALWEG_INFEASIBLE);
}

TEST(InteriorPoint, ReportsUnboundedness) {
  TestProblem problem{.start = {1, 2}, .objective = [](const Jets& x) { return -x[0] - x[1]; }};
  expect_status(problem, TALWEG_UNBOUNDED);
  problem.lower = {0, 0};
  expect_status(problem, TALWEG_UNBOUNDED);
  problem.constraints = {{[](const Jets& x) { return x[0] - 2 * x[1]; }, 1, kInf, true}};
  expect_status(problem, TALWEG_UNBOUNDED);
}

TEST(InteriorPoint, SurvivesAFailureOfEachCallInTurn) {
  Harness harness(hs071(), Given::hessians);
  const int calls = harness.solve(kInterior).calls;
  for (int failing = 4; failing < calls; ++failing) {
    int call = 0;
    harness.interfere = [&](int, const double*, double*) { return call++ == failing ? 1 : 0; };
    SCOPED_TRACE(failing);
    expect_solved(hs071(), harness.solve());
  }
}

TEST(InteriorPoint, FitsWithGaussNewtonCurvature) {
  TestProblem problem = rosenbrock_residuals();
  expect_solves(problem);
  expect_solved(problem, solve(problem, kInterior + "curvature=gauss_newton", Given::gradients));

  TestProblem fit = projection(8, 0);
  const Doubles nearest = fit.solution;
  fit.objective = {};
  fit.residuals = [nearest](const Jets& x) {
    Jets residuals;
    for (size_t i = 0; i < x.size(); ++i)
      residuals.push_back(x[i] - (nearest[i] > 0 ? 3 * nearest[i] : -1));
    return residuals;
  };
  expect_solves(fit);
}

// Too many variables for a dense matrix.
TEST(InteriorPoint, FitsManyParametersThroughResidualRows) {
  constexpr int n = 400;
  // Residuals x_i^2 - 4, with a mean of x that is held at 3: by convexity, all x_i are 3.
  const auto squares = [](int, const double* x, int, double* r, void*) {
    for (int i = 0; i < n; ++i) r[i] = x[i] * x[i] - 4;
    return 0;
  };
  const auto slopes = [](int, const double* x, int, int64_t, double* out, void*) {
    for (int i = 0; i < n; ++i) out[i] = 2 * x[i];
    return 0;
  };
  const auto sum = [](int, const double* x, int, double* c, void*) {
    c[0] = 0;
    for (int i = 0; i < n; ++i) c[0] += x[i];
    return 0;
  };
  const auto ones = [](int, const double*, int, int64_t, double* out, void*) {
    std::fill_n(out, n, 1.0);
    return 0;
  };
  std::vector<int> diagonal(n);
  Doubles x(n);
  for (int i = 0; i < n; ++i) {
    diagonal[i] = i;
    x[i] = 3 + std::sin(i);
  }
  const double total = 3 * n;
  Harness harness({.start = x, .lower = Doubles(n, 1.5)}, Given::gradients);
  talweg_problem_set_residuals(harness.problem, n, squares, nullptr);
  talweg_problem_set_residual_jacobian_sparse(harness.problem, n, diagonal.data(), diagonal.data(),
                                              0, slopes, nullptr);
  talweg_problem_set_constraints(harness.problem, 1, &total, &total, sum, nullptr);
  talweg_problem_set_jacobian_dense(harness.problem, TALWEG_ROW_MAJOR, ones, nullptr);
  for (const char* options : {"", "curvature=gauss_newton", "curvature=limited_memory"}) {
    const Answer answer = harness.solve(kInterior + options);
    EXPECT_EQ(answer.status, TALWEG_OK) << options << answer.message;
    EXPECT_LT(answer.iterations, 60) << options;
    for (const double entry : answer.x) ASSERT_NEAR(entry, 3, 1e-6) << options;
  }
}

TEST(InteriorPoint, AWarmStartSavesHalfTheIterations) {
  const Answer first = solve(projection(20, 0), kInterior);
  TestProblem moved = projection(20, 0.01);
  const int cold = solve(moved, kInterior).iterations;
  moved.start = first.x;
  for (const bool with_z : {true, false}) {
    Harness harness(moved, Given::hessians);
    talweg_solver_set_warm_start(harness.solver, 1, first.lambda.data(), with_z ? 20 : 0,
                                 with_z ? first.z.data() : nullptr);
    const Answer warm = harness.solve(kInterior);
    expect_solved(moved, warm);
    EXPECT_LE(2 * warm.iterations, cold);
  }
}

TEST(InteriorPoint, RecoversFromAWarmStartWithTheWrongActiveSet) {
  const Answer first = solve(projection(20, 0), kInterior);
  TestProblem moved = projection(20, 5);
  moved.start = first.x;
  Harness harness(moved, Given::hessians);
  talweg_solver_set_warm_start(harness.solver, 1, first.lambda.data(), 20, first.z.data());
  const Answer warm = harness.solve(kInterior);
  expect_solved(moved, warm);
  EXPECT_LT(warm.iterations, 30);
}

}  // namespace
}  // namespace talweg::testing
