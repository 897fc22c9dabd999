#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "kit/textbook.hpp"

namespace talweg::testing {
namespace {

using X = const Jets&;

const char* const kAlgorithms[] = {"gradient", "conjugate_gradient", "quasi_newton", "lbfgs",
                                   "newton",   "newton_cg"};

double distance(const Doubles& a, const Doubles& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

// Tridiagonal and convex, with distinct eigenvalues, and least where x_i = i.
TestProblem quadratic(int n) {
  TestProblem problem{.name = "quadratic", .start = Doubles(n, -1)};
  problem.objective = [n](X x) {
    Jet sum;
    for (int i = 0; i < n; ++i) sum += (1 + i * i) * sq(x[i] - i);
    for (int i = 1; i < n; ++i) sum += sq(x[i] - x[i - 1] - 1);
    return sum;
  };
  for (int i = 0; i < n; ++i) problem.solution.push_back(i);
  return problem;
}

// Strictly convex, not quadratic, and least at the origin.
TestProblem exponential_bowl() {
  return {.start = {1, -0.5, 0.8},
          .objective =
              [](X x) {
                return exp(x[0] + x[1]) - x[0] - x[1] + exp(x[2] - x[1]) - x[2] + x[1] + sq(x[0]) +
                       0.5 * sq(x[2]);
              },
          .solution = {0, 0, 0}};
}

// The distances from the solution, as long as rounding plays no part in them.
Doubles errors_of(const std::string& options, Given given = Given::hessians) {
  const TestProblem problem = exponential_bowl();
  Doubles errors;
  for (const Doubles& x : solve(problem, "tolerance=1e-14 " + options, given).iterates) {
    if (distance(x, problem.solution) > 1e-14) errors.push_back(distance(x, problem.solution));
  }
  return errors;
}

double last_order(const Doubles& errors) {
  const std::size_t k = errors.size() - 1;
  return std::log(errors[k] / errors[k - 1]) / std::log(errors[k - 1] / errors[k - 2]);
}

void expect_solved(const TestProblem& problem, const std::string& options, Given given) {
  SCOPED_TRACE(problem.name + ": " + options);
  const Answer answer = solve(problem, options, given);
  ASSERT_EQ(answer.status, TALWEG_OK) << answer.message;
  EXPECT_EQ(answer.outside, 0);
  EXPECT_LT(distance(answer.x, problem.solution), 1e-5);
}

std::vector<std::string> variants() {
  std::vector<std::string> all;
  const auto add = [&](const std::string& stem, std::initializer_list<const char*> values) {
    for (const char* value : values) all.push_back(stem + value);
  };
  for (const std::string algorithm : kAlgorithms) {
    add(algorithm + " line_search=",
        {"armijo", "goldstein_price", "wolfe", "strong_wolfe", "exact"});
    add(algorithm + " interpolation=", {"bisection"});
  }
  for (const std::string algorithm : {"gradient", "conjugate_gradient", "lbfgs", "newton_cg"}) {
    add(algorithm + " preconditioner=", {"none", "diagonal"});
  }
  add("conjugate_gradient conjugation=",
      {"fletcher_reeves", "polak_ribiere", "hager_zhang", "coordinates"});
  add("conjugate_gradient conjugation=fletcher_reeves restart_period=", {"1", "4"});
  add("quasi_newton update_form=factor update=", {"bfgs", "dfp"});
  add("quasi_newton update_form=matrix update=",
      {"bfgs", "dfp", "sr1", "psb", "broyden", "dual_broyden"});
  add("quasi_newton update_form=inverse update=",
      {"bfgs", "dfp", "sr1", "dual_psb", "broyden", "dual_broyden"});
  add("lbfgs memory=", {"1", "3", "50"});
  add("newton ", {"curvature=exact", "curvature=differences", "linear_solver=sparse"});
  add("newton_cg forcing=", {"linear", "quadratic"});
  add("newton_cg ",
      {"curvature=differences", "preconditioner=incomplete_cholesky", "preconditioner=lbfgs"});
  return all;
}

TEST(Descent, EveryVariantSolvesWithAndWithoutBounds) {
  // The bounds x_1 <= 0.5 and x_3 >= 4 hold at the solution; x_0 >= -1 only at the start.
  TestProblem boxed = quadratic(4);
  boxed.lower = {-1, -kInf, -5, 4};
  boxed.upper = {kInf, 0.5, 5, 9};
  boxed.solution = {-0.25, 0.5, 14.5 / 7, 4};
  TestProblem bowl = exponential_bowl();
  for (const std::string& variant : variants()) {
    expect_solved(boxed, "algorithm=" + variant, Given::hessians);
    expect_solved(bowl, "algorithm=" + variant, Given::hessians);
    if (variant.starts_with("gradient") || variant.ends_with("period=1")) continue;
    expect_solved(rosenbrock(), "algorithm=" + variant, Given::hessians);
  }
}

TEST(Descent, TextbookProblemsAreSolvedFromAnyDerivatives) {
  for (const std::string algorithm : kAlgorithms) {
    for (const TestProblem& problem : bound_constrained_textbook()) {
      if (problem.solution.empty() || (algorithm == "gradient" && problem.lower.empty())) continue;
      for (const Given given : {Given::hessians, Given::gradients, Given::values}) {
        expect_solved(problem, "algorithm=" + algorithm, given);
      }
    }
  }
}

TEST(Descent, ExactSearchesEndOnAQuadraticInNSteps) {
  TestProblem problem = quadratic(6);
  problem.start[0] = -2;  // so that the first coordinate has a slope
  for (const std::string variant :
       {"conjugate_gradient conjugation=fletcher_reeves",
        "conjugate_gradient conjugation=polak_ribiere",
        "conjugate_gradient conjugation=hager_zhang", "conjugate_gradient conjugation=coordinates",
        "quasi_newton update=bfgs", "quasi_newton update=dfp", "lbfgs preconditioner=none"}) {
    const Answer answer = solve(problem, "line_search=exact algorithm=" + variant);
    EXPECT_EQ(answer.status, TALWEG_OK) << variant;
    EXPECT_GT(distance(answer.iterates.at(5), problem.solution), 1e-3) << variant;
    EXPECT_LT(distance(answer.iterates.at(6), problem.solution), 1e-8) << variant;
  }
}

TEST(Descent, CoordinatesWithoutSlopeStillCountAsDirections) {
  const TestProblem problem{.start = {1, -2, 0}, .objective = [](X x) {
                              return sq(x[0]) + sq(x[1]) + x[0] * x[1] + sq(x[2] - x[0] - x[1] - 1);
                            }};
  const Answer answer = solve(problem, "algorithm=conjugate_gradient conjugation=coordinates");
  EXPECT_EQ(answer.status, TALWEG_OK);
  EXPECT_LE(answer.iterations, 3);
}

TEST(Descent, MemorylessBfgsIsPolakRibiereUnderExactSearches) {
  const std::string exact = " line_search=exact preconditioner=none";
  const Answer bfgs = solve(exponential_bowl(), "algorithm=lbfgs memory=1" + exact);
  const Answer cg =
      solve(exponential_bowl(),
            "algorithm=conjugate_gradient conjugation=polak_ribiere restart_period=1000" + exact);
  ASSERT_GT(std::min(bfgs.iterates.size(), cg.iterates.size()), 6U);
  for (int k = 0; k <= 6; ++k) EXPECT_LT(distance(bfgs.iterates[k], cg.iterates[k]), 1e-8) << k;
}

// From this start each step shrinks f by the worst factor, ((9 - 1) / (9 + 1))^2.
TEST(Descent, SteepestDescentAttainsKantorovichsBound) {
  const TestProblem problem{.start = {9, 1},
                            .objective = [](X x) { return sq(x[0]) + 9 * sq(x[1]); }};
  const Answer answer =
      solve(problem, "algorithm=gradient line_search=exact preconditioner=none scaling=no");
  for (int k = 0; k < 10; ++k) {
    EXPECT_NEAR(objective_at(problem, answer.iterates.at(k)), 90 * std::pow(0.64, k), 1e-7);
  }
}

TEST(Descent, ConstantStepsConvergeOnlyIfTheyAreShort) {
  const TestProblem problem{.start = {1}, .objective = [](X x) { return sq(x[0]); }};
  const std::string options = "algorithm=gradient preconditioner=none line_search=constant ";
  const Answer answer = solve(problem, options + "step_length=0.25 scaling=no");
  EXPECT_EQ(answer.status, TALWEG_OK);
  EXPECT_EQ(answer.iterates.at(3)[0], 0.125);
  EXPECT_NE(solve(problem, options + "step_length=1.1 scaling=no").status, TALWEG_OK);
}

TEST(Descent, NewtonIsOfSecondOrder) {
  for (const std::string variant : {"newton", "newton pure=yes", "newton_cg forcing=quadratic"}) {
    EXPECT_GT(last_order(errors_of("algorithm=" + variant)), 1.8) << variant;
  }
}

TEST(Descent, BfgsIsSuperlinearAndTheGradientIsNot) {
  const Doubles bfgs = errors_of("algorithm=quasi_newton");
  const std::size_t k = bfgs.size() - 1;
  EXPECT_LT(bfgs[k] / bfgs[k - 3], 0.05 * bfgs[3] / bfgs[0]);
  const Doubles gradient = errors_of("algorithm=gradient line_search=exact preconditioner=none");
  EXPECT_NEAR(std::log(gradient[20] / gradient[16]) / std::log(gradient[16] / gradient[12]), 1,
              0.1);
}

// The full step takes x to -x^3.
TEST(Descent, PureNewtonDivergesWhereTheLineSearchDoesNot) {
  const TestProblem problem{
      .start = {1.5}, .objective = [](X x) { return sqrt(1 + sq(x[0])); }, .solution = {0}};
  const Answer pure = solve(problem, "algorithm=newton pure=yes");
  EXPECT_NE(pure.status, TALWEG_OK);
  EXPECT_NEAR(pure.iterates.at(1)[0], -3.375, 1e-12);
  expect_solved(problem, "algorithm=newton", Given::hessians);
}

// x^2 + y^2 + a x y + x + 2 y has a minimum if |a| < 2, none if |a| = 2, and else a saddle.
TEST(Descent, AFamilyOfQuadraticsIsToldApart) {
  const auto family = [](double a) -> TestProblem {
    return {
        .start = {0, 0},
        .objective = [a](X x) { return sq(x[0]) + sq(x[1]) + a * x[0] * x[1] + x[0] + 2 * x[1]; },
        .solution = {0, -1}};
  };
  EXPECT_EQ(solve(family(1), "algorithm=newton").iterations, 1);
  for (const std::string algorithm : kAlgorithms) {
    expect_solved(family(1), "algorithm=" + algorithm, Given::hessians);
    EXPECT_EQ(solve(family(6), "algorithm=" + algorithm).status, TALWEG_UNBOUNDED) << algorithm;
    EXPECT_NE(solve(family(-2), "max_iterations=500 algorithm=" + algorithm).status, TALWEG_OK);
  }
}

TEST(Descent, NewtonLeavesSaddlesAndMaxima) {
  TestProblem saddle{.objective = [](X x) { return sq(x[0]) + sq(sq(x[1]) - 1); }};
  for (const Doubles& start : {Doubles{0, 0}, Doubles{3, 0}}) {
    saddle.start = start;
    const Answer answer = solve(saddle, "algorithm=newton");
    EXPECT_EQ(answer.status, TALWEG_OK);
    EXPECT_LT(answer.f, 1e-12);
  }
  for (const double side : {-1.0, 1.0}) {
    const TestProblem maximum_on_a_bound{.start = {0},
                                         .objective = [](X x) { return -sq(x[0]); },
                                         .lower = {std::min(side, 0.0)},
                                         .upper = {std::max(side, 0.0)},
                                         .solution = {side}};
    expect_solved(maximum_on_a_bound, "algorithm=newton", Given::hessians);
  }
}

TEST(Descent, SlopesReachTheToleranceWhereValuesAreFlat) {
  TestProblem problem = exponential_bowl();
  problem.objective = [bowl = problem.objective](X x) { return bowl(x) + 1e9; };
  for (const std::string algorithm : kAlgorithms) {
    const Answer answer = solve(problem, "algorithm=" + algorithm);
    EXPECT_EQ(answer.status, TALWEG_OK) << algorithm;
    EXPECT_LT(distance(answer.x, problem.solution), 1e-7) << algorithm;
  }
}

TEST(Descent, AnExactPreconditionerSolvesAQuadraticAtOnce) {
  const TestProblem problem{.start = {1, 1, 1}, .objective = [](X x) {
                              return sq(x[0]) + 30 * sq(x[1]) + 900 * sq(x[2]);
                            }};
  const auto inverse_hessian = [](int, const double*, const double* v, double* product, void*) {
    for (int i = 0; i < 3; ++i) product[i] = v[i] / std::pow(30, i);
    return 0;
  };
  for (const std::string algorithm : {"gradient", "conjugate_gradient", "lbfgs", "newton_cg"}) {
    const std::string options = "line_search=exact algorithm=" + algorithm;
    Harness harness(problem, Given::gradients);
    talweg_problem_set_preconditioner(harness.problem, inverse_hessian, nullptr);
    EXPECT_EQ(harness.solve(options).iterations, 1) << algorithm;
    if (algorithm == "lbfgs") continue;  // its diagonal is learnt, not read from the Hessian
    EXPECT_EQ(solve(problem, options + " preconditioner=diagonal").iterations, 1) << algorithm;
  }
}

TEST(Descent, UnsoundCombinationsAreRefused) {
  for (const std::string variant :
       {"quasi_newton update=sr1 update_form=factor", "quasi_newton update=psb update_form=inverse",
        "quasi_newton update=dual_psb update_form=matrix", "gradient preconditioner=lbfgs",
        "lbfgs preconditioner=user", "newton_cg preconditioner=incomplete_cholesky",
        "newton curvature=none", "newton_cg curvature=exact",
        "conjugate_gradient conjugation=coordinates preconditioner=diagonal"}) {
    EXPECT_EQ(solve(rosenbrock(), "algorithm=" + variant, Given::gradients).status,
              TALWEG_ERROR_UNSUPPORTED)
        << variant;
  }
}

}  // namespace
}  // namespace talweg::testing
