#include "linalg/symmetric/factorization.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "linalg/dense/lapack.hpp"
#include "linalg/symmetric/kkt_system.hpp"
#include "support/error.hpp"
#include "support/random.hpp"

namespace talweg {
namespace {

// A symmetric matrix held in full, from which the sparse one is read.
class Sample {
 public:
  explicit Sample(int n) : n_(n), entries_(Index{n} * n) {}

  int size() const { return n_; }
  double operator()(int i, int j) const { return entries_[i + Index{j} * n_]; }
  void set(int i, int j, double value) {
    entries_[i + Index{j} * n_] = entries_[j + Index{i} * n_] = value;
  }

  Pattern pattern(Workspace& workspace) const {
    std::vector<int> rows, columns;
    for (int i = 0; i < n_; ++i) {
      for (int j = 0; j < i; ++j) {
        if ((*this)(i, j) == 0) continue;
        rows.push_back(i);
        columns.push_back(j);
      }
    }
    return compress_symmetric(n_, rows, columns, workspace).pattern;
  }
  Vector values(const Pattern& pattern, Workspace& workspace) const {
    const Vector values = workspace.vector(pattern.size());
    pattern.for_each([&](int i, int j, Index k) { values[k] = (*this)(i, j); });
    return values;
  }

  // By LAPACK's eigenvalues.
  Inertia inertia() const {
    std::vector<double> a = entries_, eigenvalues(n_), work(10 * Index{n_});
    int info = 0;
    lapack::dsyev_("N", "L", n_, a.data(), n_, eigenvalues.data(), work.data(), 10 * n_, info);
    EXPECT_EQ(info, 0);
    const double zero = 1e-13 * max_norm(eigenvalues);
    Inertia inertia;
    for (const double value : eigenvalues) {
      ++(value > zero ? inertia.positive : value < -zero ? inertia.negative : inertia.zero);
    }
    return inertia;
  }

 private:
  int n_;
  std::vector<double> entries_;
};

// [H J^T; J 0] with an indefinite H, part of whose diagonal is zero, and J of full rank.
Sample saddle_point(int n, int m, int per_row, Random& random) {
  Sample a(n + m);
  for (int i = 0; i < n + m; ++i) {
    for (int k = 0; k < per_row; ++k) a.set(i, random.below(n), random.generic());
  }
  for (int i = 0; i < n; ++i) a.set(i, i, i < m && i % 3 == 0 ? 0 : 3 * random.generic());
  for (int j = 0; j < m; ++j) a.set(n + j, j, 3 * random.generic());
  return a;
}

class Factorization : public testing::TestWithParam<int> {
 protected:
  Factorization() { options.linear_solver = GetParam(); }

  // Checks the inertia, and the residual of a consistent system in the units of the scales.
  void check(const Sample& a, const Inertia& expected, ConstVector scales = {}) {
    const Workspace::Scope scope(workspace);
    const int n = a.size();
    const Pattern pattern = a.pattern(workspace);
    const Vector values = a.values(pattern, workspace);
    const auto unit = [&](int i) { return scales.empty() ? 1 : scales[i]; };
    pattern.for_each([&](int i, int j, Index k) { values[k] *= unit(i) * unit(j); });
    const Vector x = workspace.vector(n), b = workspace.vector(n), product = workspace.vector(n);
    for (int i = 0; i < n; ++i) x[i] = random.generic() / unit(i);
    multiply_symmetric({pattern, values}, x, b);

    SymmetricFactorization factorization(pattern, options, workspace);
    // The second round runs on what the first has learnt.
    for (int round = 0; round < 2; ++round) {
      const Inertia inertia = factorization.factor(values);
      EXPECT_EQ(inertia.positive, expected.positive);
      EXPECT_EQ(inertia.negative, expected.negative);
      EXPECT_EQ(inertia.zero, expected.zero);
      EXPECT_LT(factorization.solve_refined(b, x), 1e-10);
      multiply_symmetric({pattern, values}, x, product);
      double worst = 0;
      for (int i = 0; i < n; ++i) worst = std::max(worst, std::abs(product[i] - b[i]) / unit(i));
      EXPECT_LT(worst, 1e-8);
    }
  }

  Options options;
  Workspace workspace;
  Random random{7};
};

TEST_P(Factorization, AgreesWithLapackOnSaddlePointMatrices) {
  for (int trial = 0; trial < 150; ++trial) {
    SCOPED_TRACE(trial);
    const int n = 1 + random.below(trial < 130 ? 25 : 160);
    const Sample a = saddle_point(n, random.below(n + 1), 1 + random.below(4), random);
    check(a, a.inertia());
  }
}

TEST_P(Factorization, FindsDependentConstraints) {
  for (int trial = 0; trial < 100; ++trial) {
    SCOPED_TRACE(trial);
    const int n = 6 + random.below(trial < 90 ? 20 : 100), m = 4 + random.below(n - 4);
    Sample a = saddle_point(n, m, 2, random);
    const int dependent = 1 + random.below(2);
    for (int row = n + m - dependent; row < n + m; ++row) {
      const int first = n + random.below(m - dependent), second = n + random.below(m - dependent);
      for (int j = 0; j < n; ++j) a.set(row, j, 0.7 * a(first, j) - 1.3 * a(second, j));
    }
    const Inertia expected = a.inertia();
    EXPECT_GE(expected.zero, dependent);
    check(a, expected);
  }
}

TEST_P(Factorization, IsNotMisledByUnits) {
  for (int trial = 0; trial < 100; ++trial) {
    SCOPED_TRACE(trial);
    const int n = 2 + random.below(40);
    const Sample a = saddle_point(n, random.below(n), 2, random);
    std::vector<double> scales(a.size());
    for (double& scale : scales) scale = std::pow(10, random.uniform(-5, 5));
    check(a, a.inertia(), scales);
  }
}

INSTANTIATE_TEST_SUITE_P(, Factorization,
                         testing::Values(TALWEG_LINEAR_SOLVER_DENSE, TALWEG_LINEAR_SOLVER_SPARSE),
                         [](const auto& info) { return info.index == 0 ? "dense" : "sparse"; });

}  // namespace
}  // namespace talweg
