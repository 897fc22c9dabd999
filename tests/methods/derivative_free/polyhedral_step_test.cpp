#include "methods/derivative_free/polyhedral_step.hpp"

#include <gtest/gtest.h>

#include "support/random.hpp"

namespace talweg::derivative_free {
namespace {

struct RandomProgram {
  static constexpr int kN = 3, kRows = 4;

  RandomProgram(Random& random, bool convex, Workspace& workspace)
      : hessian(kN, kN, workspace),
        gradient(workspace.vector(kN)),
        set{Matrix(kN, kRows, workspace), workspace.vector(kN + kRows),
            workspace.vector(kN + kRows)} {
    const Vector v = workspace.vector(kN);
    for (int k = 0; k < kN; ++k) {
      for (double& entry : v) entry = random.uniform(-1, 1);
      add_outer_product(convex ? 1 : random.generic(), v, v, hessian);
      gradient[k] = random.uniform(-2, 2);
      for (int j = 0; j < kRows; ++j) set.normals(k, j) = random.uniform(-1, 1);
    }
    for (int row = 0; row < kN + kRows; ++row) {
      set.lower[row] = random.below(4) == 0 ? 0 : -random.uniform(0, 2);
      set.upper[row] = random.uniform(0.1, 2);
    }
  }

  double value(ConstVector s) const {
    double sum = dot(gradient, s);
    for (int i = 0; i < kN; ++i) sum += s[i] * dot(hessian.column(i), s) / 2;
    return sum;
  }
  bool admits(ConstVector s, double slack) const {
    for (int row = 0; row < kN + kRows; ++row) {
      const double level = row < kN ? s[row] : dot(set.normals.column(row - kN), s);
      if (level < set.lower[row] - slack || level > set.upper[row] + slack) return false;
    }
    return true;
  }

  Matrix hessian;
  Vector gradient;
  Polyhedron set;
};

TEST(PolyhedralStep, StaysFeasibleAndIsAsGoodAsRandomSearchIfConvex) {
  Random random;
  for (int trial = 0; trial < 300; ++trial) {
    Workspace workspace;
    const bool convex = trial % 2 == 0;
    const RandomProgram program(random, convex, workspace);
    const Vector s = workspace.vector(RandomProgram::kN);
    PolyhedralStep(RandomProgram::kN, RandomProgram::kRows, workspace)
        .solve(program.hessian, program.gradient, program.set, 1, s);
    ASSERT_TRUE(program.admits(s, 1e-8)) << trial;
    ASSERT_LE(norm(s), 1.02) << trial;
    ASSERT_LE(program.value(s), 0) << trial;

    // A nonconvex program is only asked for a local solution.
    const Vector other = workspace.vector(RandomProgram::kN);
    for (int k = 0; k < 1000; ++k) {
      for (int i = 0; i < other.size(); ++i) {
        other[i] = convex ? random.uniform(-1, 1) : s[i] + random.uniform(-0.01, 0.01);
      }
      if (norm(other) > 1 || !program.admits(other, 0)) continue;
      ASSERT_LE(program.value(s), 0.97 * program.value(other) + 1e-12) << trial;
    }
  }
}

TEST(PolyhedralStep, RepeatedEqualitiesShareOneMultiplier) {
  Workspace workspace;
  const Polyhedron set{Matrix(2, 2, workspace), workspace.vector(4), workspace.vector(4)};
  fill(1, set.normals);  // s0 + s1 = 0, twice
  fill(-kInfinity, set.lower.first(2));
  fill(kInfinity, set.upper.first(2));
  const Matrix identity(2, 2, workspace);
  set_diagonal_matrix(1, identity);
  const double gradient[] = {3, 1};
  const Vector s = workspace.vector(2);
  const Vector lambda = workspace.vector(2);
  PolyhedralStep step(2, 2, workspace);
  step.solve(identity, {gradient, 2}, set, 10, s);
  step.multipliers({gradient, 2}, lambda);
  EXPECT_NEAR(s[0], -1, 1e-12);
  EXPECT_NEAR(s[1], 1, 1e-12);
  EXPECT_NEAR(lambda[0] + lambda[1], -2, 1e-12);
}

}  // namespace
}  // namespace talweg::derivative_free
