#include "steps/quadratic_program/active_set_solver.hpp"

#include <gtest/gtest.h>

#include <random>
#include <vector>

namespace talweg {
namespace {

using Doubles = std::vector<double>;
using Start = ActiveSetSolver::Start;
using Status = ActiveSetSolver::Status;

struct Data {
  int n, m;
  Doubles h = {}, g = {}, lower = {}, upper = {}, a = {}, row_lower = {}, row_upper = {};
  Doubles weights = {};
  Pattern pattern = {};

  QuadraticProgram program(Workspace& workspace) {
    pattern = Pattern::full(m, n, workspace);
    return {.hessian = h.empty() ? Matrix() : Matrix(h, n, n),
            .gradient = g,
            .lower = lower,
            .upper = upper,
            .pattern = &pattern,
            .entries = a,
            .row_lower = row_lower,
            .row_upper = row_upper,
            .weights = weights};
  }
};

// A multiplier must lie in the subdifferential of weight times the distance to the range.
void expect_complementary(double value, double lower, double upper, double weight,
                          double multiplier) {
  constexpr double kTolerance = 1e-8;
  const double least = value > upper + kTolerance   ? weight
                       : value > lower + kTolerance ? 0
                                                    : -weight;
  const double most = value < lower - kTolerance   ? -weight
                      : value < upper - kTolerance ? 0
                                                   : weight;
  EXPECT_GE(multiplier, least - kTolerance);
  EXPECT_LE(multiplier, most + kTolerance);
}

void expect_kkt_point(const Data& data, const ActiveSetSolver& solver) {
  const ConstVector x = solver.x();
  for (int i = 0; i < data.n; ++i) {
    double residual = data.g[i] + solver.bound_multipliers()[i];
    for (int k = 0; k < data.n && !data.h.empty(); ++k) residual += data.h[i * data.n + k] * x[k];
    for (int j = 0; j < data.m; ++j) residual += data.a[j * data.n + i] * solver.multipliers()[j];
    EXPECT_NEAR(residual, 0, 1e-7);
    expect_complementary(x[i], data.lower[i], data.upper[i], kInfinity,
                         solver.bound_multipliers()[i]);
  }
  for (int j = 0; j < data.m; ++j) {
    double value = 0;
    for (int i = 0; i < data.n; ++i) value += data.a[j * data.n + i] * x[i];
    expect_complementary(value, data.row_lower[j], data.row_upper[j],
                         data.weights.empty() ? kInfinity : data.weights[j],
                         solver.multipliers()[j]);
  }
}

enum class Shape { linear, singular, convex, indefinite };

// Small integers make ties, degenerate vertices and dependent rows common.
class Generator {
 public:
  explicit Generator(unsigned seed) : engine_(seed) {}
  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }

  Data matrices(Shape shape, int largest) {
    Data data{between(1, largest), between(0, 2 * largest)};
    const int n = data.n;
    for (int k = 0; k < n * data.m; ++k) {
      const bool repeats = k >= n && k / n % 4 == 3;
      data.a.push_back(repeats ? 2 * data.a[k - n] : between(-2, 2) * between(0, 1));
    }
    if (shape == Shape::linear) return data;
    data.h.assign(static_cast<std::size_t>(n) * n, 0);
    for (int term = 0; term < (shape == Shape::singular ? n / 2 : n + 2); ++term) {
      Doubles v(n);
      for (double& entry : v) entry = between(-2, 2);
      const double sign = shape == Shape::indefinite && term % 2 == 0 ? -1 : 1;
      for (int k = 0; k < n * n; ++k) data.h[k] += sign * v[k / n] * v[k % n];
    }
    return data;
  }

  // The hard constraints hold at a point, many of them with equality.
  void set_vectors(Data& data, bool elastic) {
    Doubles point(data.n);
    data.g = data.lower = data.upper = point;
    for (int i = 0; i < data.n; ++i) {
      point[i] = between(-2, 2);
      data.g[i] = between(-5, 5);
      data.lower[i] = point[i] - between(0, 3);
      data.upper[i] = point[i] + between(0, 3);
    }
    data.row_lower = data.row_upper = Doubles(data.m);
    data.weights.assign(elastic ? data.m : 0, kInfinity);
    for (int j = 0; j < data.m; ++j) {
      double value = 0;
      for (int i = 0; i < data.n; ++i) value += data.a[j * data.n + i] * point[i];
      if (elastic && between(0, 3) > 0) {
        data.weights[j] = between(0, 6);
        value += between(-3, 3);
      }
      data.row_lower[j] = between(0, 2) == 0 ? -kInfinity : value - between(0, 1);
      data.row_upper[j] = between(0, 2) == 0 ? kInfinity : value + between(0, 1);
    }
  }

 private:
  std::mt19937 engine_;
};

TEST(ActiveSetSolver, ReachesAKktPointOfDegenerateProgramsFromEveryStart) {
  for (unsigned seed = 0; seed < 2000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator generator(seed);
    Data data = generator.matrices(static_cast<Shape>(seed % 4), seed % 25 == 0 ? 40 : 7);
    Workspace workspace;
    ActiveSetSolver solver(data.n, data.m, workspace);
    for (const Start start : {Start::cold, Start::warm, Start::same_matrices, Start::same_rows}) {
      generator.set_vectors(data, generator.between(0, 1) == 1);
      ASSERT_EQ(solver.solve(data.program(workspace), start), Status::optimal);
      expect_kkt_point(data, solver);
    }
  }
}

TEST(ActiveSetSolver, AWarmStartAtTheSolutionChangesNoConstraint) {
  for (unsigned seed = 0; seed < 50; ++seed) {
    Generator generator(seed);
    Data data = generator.matrices(Shape::convex, 10);
    generator.set_vectors(data, false);
    data.m = 0;
    for (int i = 0; i < data.n; ++i) data.g[i] += std::sqrt(i + 2.5);  // no multiplier is zero
    Workspace workspace;
    ActiveSetSolver solver(data.n, data.m, workspace);
    ASSERT_EQ(solver.solve(data.program(workspace)), Status::optimal);
    const Doubles first(solver.x().begin(), solver.x().end());
    ASSERT_EQ(solver.solve(data.program(workspace)), Status::optimal);
    for (int i = 0; i < data.n; ++i) EXPECT_NEAR(solver.x()[i], first[i], 1e-10);
    EXPECT_LE(solver.iterations(), 1);
  }
}

TEST(ActiveSetSolver, DoesNotCycleOnBealesProgram) {
  Data data{.n = 4,
            .m = 3,
            .g = {-0.75, 150, -0.02, 6},
            .lower = Doubles(4, 0),
            .upper = Doubles(4, kInfinity),
            .a = {0.25, -60, -0.04, 9, 0.5, -90, -0.02, 3, 0, 0, 1, 0},
            .row_lower = Doubles(3, -kInfinity),
            .row_upper = {0, 0, 1}};
  Workspace workspace;
  ActiveSetSolver solver(4, 3, workspace);
  ASSERT_EQ(solver.solve(data.program(workspace)), Status::optimal);
  EXPECT_NEAR(dot(data.g, solver.x()), -0.05, 1e-14);
}

TEST(ActiveSetSolver, ContradictoryRowsAreInfeasibleUnlessElastic) {
  Data data{.n = 1,
            .m = 2,
            .h = {1},
            .g = {0},
            .lower = {-kInfinity},
            .upper = {kInfinity},
            .a = {1, 1},
            .row_lower = {2, -kInfinity},
            .row_upper = {kInfinity, 1}};
  Workspace workspace;
  ActiveSetSolver solver(1, 2, workspace);
  EXPECT_EQ(solver.solve(data.program(workspace)), Status::infeasible);
  data.weights = {4.5, 3};
  ASSERT_EQ(solver.solve(data.program(workspace)), Status::optimal);
  EXPECT_NEAR(solver.x()[0], 1.5, 1e-14);
}

TEST(ActiveSetSolver, LeavesASaddleWithAZeroDiagonal) {
  Data data{.n = 2, .m = 0, .h = {0, 1, 1, 0}, .g = {0, 0}, .lower = {-1, -1}, .upper = {1, 1}};
  Workspace workspace;
  ActiveSetSolver solver(2, 0, workspace);
  ASSERT_EQ(solver.solve(data.program(workspace)), Status::optimal);
  EXPECT_NEAR(solver.x()[0] * solver.x()[1], -1, 1e-14);

  data.lower = Doubles(2, -kInfinity);
  data.upper = Doubles(2, kInfinity);
  ASSERT_EQ(solver.solve(data.program(workspace)), Status::unbounded);
  EXPECT_NEAR(solver.ray().curvature, -1, 1e-14);
}

}  // namespace
}  // namespace talweg
