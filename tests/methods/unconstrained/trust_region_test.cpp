#include <gtest/gtest.h>

#include <cmath>

#include "kit/textbook.hpp"

namespace talweg::testing {
namespace {

using X = const Jets&;

const char* const kSteps[] = {"cauchy", "dogleg", "steihaug", "more_sorensen"};

Answer solve_with(const TestProblem& problem, const std::string& options,
                  Given given = Given::hessians) {
  return solve(problem, "algorithm=trust_region " + options, given);
}

void expect_solved(const TestProblem& problem, const Answer& answer) {
  ASSERT_EQ(answer.status, TALWEG_OK) << problem.name << ": " << answer.message;
  EXPECT_EQ(answer.outside, 0);
  for (size_t i = 0; i < problem.solution.size(); ++i) {
    EXPECT_NEAR(answer.x[i], problem.solution[i], 1e-5) << problem.name;
  }
}

TEST(TrustRegion, EachCurvatureAndStepSolvesTheTextbookProblems) {
  for (const std::string curvature :
       {"exact", "differences", "quasi_newton", "quasi_newton update=bfgs"}) {
    for (const std::string step : {"dogleg", "steihaug", "more_sorensen"}) {
      std::string options = "curvature=" + curvature;
      options += " trust_region_step=" + step;
      SCOPED_TRACE(options);
      for (const TestProblem& problem : bound_constrained_textbook()) {
        expect_solved(problem, solve_with(problem, options));
      }
    }
  }
}

TEST(TrustRegion, TheSlowerVariantsSolveAWellConditionedProblem) {
  TestProblem problem{
      .start = {2, -1, 3},
      .objective = [](X x) { return exp(x[0]) - x[0] + sq(x[1] - x[0] - 1) + sq(x[2] + 1); },
      .solution = {0, 1, -1}};
  for (const bool bounded : {false, true}) {
    if (bounded) {
      problem.lower = {-5, -5, 0};
      problem.solution[2] = 0;
    }
    for (const char* options :
         {"trust_region_step=cauchy", "curvature=none", "curvature=limited_memory",
          "curvature=quasi_newton update=dfp", "curvature=quasi_newton update=psb"}) {
      SCOPED_TRACE(options);
      expect_solved(problem, solve_with(problem, options));
    }
  }
}

TEST(TrustRegion, TakesTheCurvatureOfResiduals) {
  for (const std::string step : {"dogleg", "steihaug", "more_sorensen"}) {
    const TestProblem problem = rosenbrock_residuals();
    expect_solved(problem, solve_with(problem, "curvature=gauss_newton trust_region_step=" + step));
  }
}

TEST(TrustRegion, SolvesAConvexQuadraticInOneStep) {
  const TestProblem problem{
      .start = {0, 0},
      .objective = [](X x) { return sq(x[0] - 30) + 50 * sq(x[0] + x[1] - 7); },
      .solution = {30, -23}};
  const Answer answer = solve_with(problem, "");
  expect_solved(problem, answer);
  EXPECT_EQ(answer.iterations, 1);
}

TEST(TrustRegion, ConvergesQuadratically) {
  const Answer answer = solve_with(
      {.start = {1, 1}, .objective = [](X x) { return exp(x[0]) - x[0] + sq(x[1] - sin(x[0])); }},
      "tolerance=1e-14");
  ASSERT_EQ(answer.status, TALWEG_OK);
  ASSERT_GE(answer.iterates.size(), 4U);
  for (size_t k = 1; k < answer.iterates.size(); ++k) {
    const auto error = [&](size_t j) {
      return std::hypot(answer.iterates[j][0], answer.iterates[j][1]);
    };
    EXPECT_LE(error(k), 3 * error(k - 1) * error(k - 1) + 1e-15);
  }
}

TEST(TrustRegion, TheFirstStepKeepsToTheInitialRadius) {
  for (const std::string step : kSteps) {
    const Answer answer = solve_with(
        rosenbrock(), "scaling=0 max_iterations=1 initial_radius=0.01 trust_region_step=" + step);
    ASSERT_EQ(answer.iterates.size(), 2U);
    EXPECT_NEAR(std::hypot(answer.x[0] + 1.2, answer.x[1] - 1), 0.01, 0.0011) << step;
  }
}

TEST(TrustRegion, EveryStepLeavesASaddleAndAMaximum) {
  const Formula saddle = [](X x) { return sq(x[0]) + sq(sq(x[1]) - 1); };
  const Formula maximum = [](X x) { return sq(sq(x[0]) - 1) + sq(sq(x[1]) - 1); };
  const std::vector<TestProblem> problems = {
      {.name = "on a saddle", .start = {0, 0}, .objective = saddle},
      {.name = "drawn to a saddle", .start = {1, 0}, .objective = saddle},
      {.name = "on a maximum", .start = {0, 0}, .objective = maximum},
      {.name = "in a corner",
       .start = {0, 0},
       .objective = maximum,
       .lower = {0, -kInf},
       .upper = {kInf, 0}}};
  for (const std::string step : kSteps) {
    for (const TestProblem& problem : problems) {
      const Answer answer = solve_with(problem, "trust_region_step=" + step);
      EXPECT_EQ(answer.status, TALWEG_OK) << step << ", " << problem.name;
      EXPECT_LT(answer.f, 1e-12) << step << ", " << problem.name;
    }
  }
}

TEST(TrustRegion, SparseAndDenseFactorizationsAgree) {
  constexpr int kN = 12;
  const Formula chain = [](X x) {
    Jet sum;
    for (int i = 1; i < kN; ++i) sum += 10 * sq(x[i] - sq(x[i - 1])) + sq(1 - x[i - 1]);
    return sum;
  };
  Harness harness({.start = Doubles(kN, 0), .objective = chain, .upper = Doubles(kN, 0.8)},
                  Given::hessians, true);
  const Answer dense = harness.solve("algorithm=trust_region linear_solver=dense");
  const Answer sparse = harness.solve("linear_solver=sparse");
  ASSERT_EQ(dense.status, TALWEG_OK);
  ASSERT_EQ(sparse.status, TALWEG_OK);
  for (int i = 0; i < kN; ++i) EXPECT_NEAR(sparse.x[i], dense.x[i], 1e-7);
}

TEST(TrustRegion, TheLastPointSpeedsTheApproachToASingularMinimum) {
  const TestProblem quartic{.start = {3}, .objective = [](X x) { return sq(sq(x[0])); }};
  const Answer answer = solve_with(quartic, "");
  ASSERT_EQ(answer.status, TALWEG_OK);
  // Newton's steps keep two thirds of x.
  for (size_t k = 2; k < answer.iterates.size(); ++k) {
    EXPECT_LT(std::abs(answer.iterates[k][0] / answer.iterates[k - 1][0]), 0.55);
  }
}

// f = sum of (x[i] - x[i-1])^2 / 2 + weight (x[i]^2 - 1)^2 / 4, which has a maximum or a saddle at
// 0.
struct Chain {
  static constexpr int kN = 600;
  double weight;

  static int value(int n, const double* x, double* f, double* g, void* user) {
    const double weight = static_cast<Chain*>(user)->weight;
    *f = 0;
    for (int i = 0; i < n; ++i) {
      const double left = i > 0 ? x[i] - x[i - 1] : 0, right = i + 1 < n ? x[i] - x[i + 1] : 0;
      *f += left * left / 2 + weight * std::pow(x[i] * x[i] - 1, 2) / 4;
      if (g != nullptr) g[i] = left + right + weight * x[i] * (x[i] * x[i] - 1);
    }
    return 0;
  }
  // The diagonal, and then the subdiagonal.
  static int hessian(int n, const double* x, double sigma, int, const double*, int64_t, double* out,
                     void* user) {
    const double weight = static_cast<Chain*>(user)->weight;
    for (int i = 0; i < n; ++i) {
      out[i] = sigma * ((i > 0) + (i + 1 < n) + weight * (3 * x[i] * x[i] - 1));
      if (i > 0) out[n + i - 1] = -sigma;
    }
    return 0;
  }
};

// Conjugate gradients suffice with a heavy weight; a light one needs the factorization.
TEST(TrustRegion, LeavesASaddleOfALargeSparseProblemForAMinimum) {
  std::vector<int> rows, columns;
  for (const int offset : {0, 1}) {
    for (int i = offset; i < Chain::kN; ++i) rows.push_back(i), columns.push_back(i - offset);
  }
  for (Chain chain : {Chain{10}, Chain{1e-5}}) {
    for (const double bound : {kInf, 0.5}) {
      const Harness harness({.start = Doubles(Chain::kN, 0), .upper = Doubles(Chain::kN, bound)},
                            Given::values);
      talweg_problem_set_objective_gradient(harness.problem, Chain::value, &chain);
      talweg_problem_set_hessian_sparse(harness.problem, rows.size(), rows.data(), columns.data(),
                                        0, Chain::hessian, &chain);
      talweg_solver_set_algorithm(harness.solver, TALWEG_ALGORITHM_TRUST_REGION);
      Doubles x = harness.formulas.start;
      ASSERT_EQ(talweg_solve(harness.solver, harness.problem, Chain::kN, x.data()), TALWEG_OK);
      EXPECT_LT(talweg_solver_iterations(harness.solver), 100);
      int kind = -1;
      talweg_classify_point(harness.solver, harness.problem, Chain::kN, x.data(), &kind);
      EXPECT_EQ(kind, TALWEG_POINT_MINIMUM) << chain.weight << ", " << bound;
    }
  }
}

TEST(TrustRegion, RefusesWhatIsUnsound) {
  for (const char* options :
       {"curvature=none trust_region_step=dogleg", "curvature=gauss_newton",
        "curvature=limited_memory trust_region_step=more_sorensen",
        "curvature=quasi_newton update=broyden", "curvature=quasi_newton update=dual_psb"}) {
    EXPECT_EQ(solve_with(rosenbrock(), options).status, TALWEG_ERROR_UNSUPPORTED) << options;
  }
  EXPECT_EQ(solve_with(rosenbrock(), "curvature=exact", Given::gradients).status,
            TALWEG_ERROR_UNSUPPORTED);
}

TEST(TrustRegion, StallsPromptlyOnAWrongGradient) {
  Harness harness(rosenbrock(), Given::hessians);
  harness.interfere = [](int quantity, const double*, double* output) {
    if (quantity == TALWEG_GRADIENT) output[0] = -output[0], output[1] = -output[1];
    return 0;
  };
  const Answer answer = harness.solve("algorithm=trust_region");
  EXPECT_EQ(answer.status, TALWEG_STALLED);
  EXPECT_LT(answer.points, 300);
}

}  // namespace
}  // namespace talweg::testing
