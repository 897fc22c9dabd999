// Seeded problems whose optimum is known by construction. The answer must survive every change
// that leaves the problem the same.
#include <algorithm>
#include <cmath>

#include "kit/algorithms.hpp"
#include "support/random.hpp"

namespace talweg::testing {
namespace {

using X = const Jets&;

constexpr int kSize = 4;
constexpr int kSeeds = 3;

// A strictly convex problem, built around its solution: the first variable rests on a bound, and
// an equality and a convex inequality are active, all with multipliers well away from zero.
TestProblem generated(int seed, bool with_constraints) {
  Random random(seed);
  const auto draw = [&](double low, double high) {
    Doubles values(kSize);
    for (double& value : values) value = random.uniform(low, high);
    return values;
  };
  const Doubles solution = draw(1, 2), weights = draw(1, 2), line = draw(-1, 1);
  Doubles centre = draw(-1, 0.5), pull(kSize);
  const auto along_line = [=](X x) {
    Jet sum;
    for (int i = 0; i < kSize; ++i) sum += line[i] * (x[i] - solution[i]);
    return sum;
  };
  const auto ball = [=](X x) {
    Jet sum;
    for (int i = 0; i < kSize; ++i) sum += sq(x[i] - centre[i]);
    return sum;
  };
  TestProblem problem{.start = draw(0.6, 3), .lower = Doubles(kSize, 0.25), .solution = solution};
  problem.lower[0] = solution[0];
  pull[0] = 1;
  if (with_constraints) {
    const double radius = ball(Jets(solution.begin(), solution.end())).value;
    problem.constraints = {{along_line, 0, 0, true}, {ball, -kInf, radius}};
    for (int i = 0; i < kSize; ++i) pull[i] -= 0.7 * line[i] + 0.4 * (solution[i] - centre[i]);
  }
  // The gradient at the solution is the pull.
  problem.residuals = [=](X x) {
    Jets residuals;
    for (int i = 0; i < kSize; ++i) {
      residuals.push_back(weights[i] * (x[i] - solution[i]) + pull[i] / weights[i]);
    }
    residuals.push_back(exp(0.5 * (x[1] - solution[1]) - 0.3 * (x[2] - solution[2])) - 1);
    return residuals;
  };
  return problem;
}

// The problem in new variables, which `old` maps to the old ones.
TestProblem substituted(TestProblem problem, const std::function<Jets(X)>& old) {
  problem.residuals = [old, residuals = problem.residuals](X x) { return residuals(old(x)); };
  for (Constraint& constraint : problem.constraints) {
    constraint.c = [old, c = constraint.c](X x) { return c(old(x)); };
  }
  return problem;
}

TestProblem with_variable_units(const TestProblem& original, const Doubles& units) {
  TestProblem problem = substituted(original, [=](Jets x) {
    for (int i = 0; i < kSize; ++i) x[i] = x[i] / units[i];
    return x;
  });
  for (Doubles* values : {&problem.start, &problem.lower, &problem.solution}) {
    for (int i = 0; i < kSize; ++i) (*values)[i] *= units[i];
  }
  return problem;
}

class Invariance : public ForAlgorithm {
 protected:
  void for_each_seed(const std::function<TestProblem(TestProblem)>& change, bool sparse = false) {
    for (int seed = 1; seed <= kSeeds; ++seed) {
      TestProblem problem = change(generated(seed, has(TALWEG_TAKES_CONSTRAINTS)));
      if (!has(TALWEG_NEEDS_RESIDUALS)) {
        problem.objective = [residuals = problem.residuals](X x) {
          Jet sum;
          for (const Jet& residual : residuals(x)) sum += 0.5 * sq(residual);
          return sum;
        };
        problem.residuals = nullptr;
      }
      const Given given = seed % 2 == 0 ? Given::gradients : Given::hessians;
      const Answer answer = Harness(problem, given, sparse).solve(options());
      SCOPED_TRACE("seed " + std::to_string(seed) + ", " + answer.message);
      EXPECT_EQ(answer.outside, 0);
      EXPECT_TRUE(answer.status == TALWEG_OK || answer.status == TALWEG_ACCEPTABLE);
      EXPECT_TRUE(answer.status == TALWEG_OK || !is_among("auto sqp interior_point"));
      for (int i = 0; i < kSize; ++i) EXPECT_NEAR(answer.x[i] / problem.solution[i], 1, 1e-5);
    }
  }
};

TEST_P(Invariance, AsGenerated) {
  for_each_seed([](TestProblem problem) { return problem; });
}

TEST_P(Invariance, SparseDerivatives) {
  for_each_seed([](TestProblem problem) { return problem; }, true);
}

TEST_P(Invariance, PermutedVariables) {
  for_each_seed([](const TestProblem& original) {
    TestProblem problem = substituted(original, [](X x) { return Jets(x.rbegin(), x.rend()); });
    for (Doubles* values : {&problem.start, &problem.lower, &problem.solution}) {
      std::reverse(values->begin(), values->end());
    }
    return problem;
  });
}

TEST_P(Invariance, DuplicatedConstraints) {
  for_each_seed([](TestProblem problem) {
    const std::vector<Constraint> once = problem.constraints;
    problem.constraints.insert(problem.constraints.end(), once.begin(), once.end());
    return problem;
  });
}

TEST_P(Invariance, UnitsOfTheObjective) {
  for (const double root : {1e-3, 1e3}) {
    SCOPED_TRACE(root * root);
    for_each_seed([=](TestProblem problem) {
      problem.residuals = [root, residuals = problem.residuals](X x) {
        Jets scaled = residuals(x);
        for (Jet& residual : scaled) residual = root * residual;
        return scaled;
      };
      return problem;
    });
  }
}

TEST_P(Invariance, UnitsOfTheConstraints) {
  for (const double unit : {1e-6, 1e6}) {
    SCOPED_TRACE(unit);
    for_each_seed([=](TestProblem problem) {
      for (Constraint& row : problem.constraints) {
        row = {[unit, c = row.c](X x) { return unit * c(x); }, unit * row.lower, unit * row.upper,
               row.linear};
      }
      return problem;
    });
  }
}

TEST_P(Invariance, UnitsOfTheVariables) {
  for (const Doubles& units :
       {Doubles(kSize, 1e-6), Doubles(kSize, 1e6), Doubles{1e6, 1e-6, 1, 1e3}}) {
    SCOPED_TRACE(::testing::PrintToString(units));
    for_each_seed([&](const TestProblem& problem) { return with_variable_units(problem, units); });
  }
}

TALWEG_FOR_EVERY_ALGORITHM(Invariance);

}  // namespace
}  // namespace talweg::testing
