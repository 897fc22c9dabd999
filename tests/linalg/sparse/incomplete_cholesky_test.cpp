#include "linalg/sparse/incomplete_cholesky.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace talweg {
namespace {

// A tridiagonal matrix has no fill, so that its incomplete factor is complete.
class Tridiagonal : public ::testing::Test {
 protected:
  static constexpr int kSize = 6;

  Tridiagonal() {
    std::vector<int> rows = {1, 2, 3, 4, 5}, columns = {0, 1, 2, 3, 4};
    pattern = compress_symmetric(kSize, rows, columns, workspace).pattern;
    values = workspace.vector(pattern.size());
    pattern.for_each([&](int i, int j, Index k) { values[k] = i == j ? 3 + i : -1; });
  }

  Workspace workspace;
  Pattern pattern;
  Vector values;
  std::vector<double> right_side = {1, -2, 3, 4, -5, 6};
  std::vector<double> x = right_side, image = right_side;
};

TEST_F(Tridiagonal, IsSolvedExactly) {
  IncompleteCholesky cholesky(pattern, workspace);
  ASSERT_TRUE(cholesky.factor(values));
  cholesky.solve(x);
  multiply_symmetric({pattern, values}, x, image);
  for (int i = 0; i < kSize; ++i) EXPECT_NEAR(image[i], right_side[i], 1e-13);
}

TEST_F(Tridiagonal, LeavesOutMaskedRows) {
  const std::vector<char> mask = {1, 1, 0, 1, 1, 1};
  IncompleteCholesky cholesky(pattern, workspace);
  ASSERT_TRUE(cholesky.factor(values, mask));
  cholesky.solve(x);
  multiply_symmetric({pattern, values}, x, image);
  EXPECT_EQ(x[2], 0);
  for (const int i : {0, 1, 3, 4, 5}) EXPECT_NEAR(image[i], right_side[i], 1e-13);
}

TEST_F(Tridiagonal, IsDefiniteEvenIfTheMatrixIsNot) {
  scale(-1, values);
  IncompleteCholesky cholesky(pattern, workspace);
  ASSERT_TRUE(cholesky.factor(values));
  cholesky.solve(x);
  EXPECT_GT(dot(x, right_side), 0);
}

}  // namespace
}  // namespace talweg
