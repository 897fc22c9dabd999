// Plane rotations (Givens), by which factorizations are updated.
#pragma once

#include "linalg/dense/matrix.hpp"

namespace talweg {

struct Rotation {
  double cosine = 1;
  double sine = 0;

  // The rotation that turns (a, b) into (length, 0), which it does.
  static Rotation eliminating(double& a, double& b) {
    if (b == 0) return {};
    const double sum = a * a + b * b;
    const double length = sum > 1e-290 && sum < 1e290 ? std::sqrt(sum) : std::hypot(a, b);
    const Rotation rotation{a / length, b / length};
    a = length;
    b = 0;
    return rotation;
  }

  void apply(double& a, double& b) const {
    const double first = cosine * a + sine * b;
    b = cosine * b - sine * a;
    a = first;
  }
  void apply(Vector a, Vector b) const {
    for (Index i = 0; i < a.size(); ++i) apply(a[i], b[i]);
  }
  // To two rows of a matrix, from a column on.
  void apply_to_rows(Matrix matrix, int row_a, int row_b, int first_column) const {
    for (int j = first_column; j < matrix.columns; ++j) apply(matrix(row_a, j), matrix(row_b, j));
  }
};

}  // namespace talweg
