// A positive definite L L^T that resembles a symmetric matrix and has no entry outside its pattern
// (Meijerink and van der Vorst, 1977). The diagonal is raised until the factor exists, as by
// Manteuffel (1980).
#pragma once

#include "linalg/sparse/sparse_matrix.hpp"

namespace talweg {

class IncompleteCholesky {
 public:
  // The pattern is a lower triangle with all of its diagonal, and outlives this.
  IncompleteCholesky(const Pattern& pattern, Workspace& workspace);

  // Factors the rows and columns whose mask is not zero, or all if there is no mask. False if no
  // shift helps.
  [[nodiscard]] bool factor(ConstVector values, View<const char> mask = {});
  // x = (L L^T)^-1 x, with zeros for the rows left out.
  void solve(Vector x) const;

 private:
  bool factor_shifted(ConstVector values, View<const char> mask, double shift);

  const Pattern& pattern_;
  Vector factor_;  // L, with the reciprocals of its diagonal
  Vector sizes_;   // of the rows, which the shift is relative to
  Vector row_;     // zero between uses
  double shift_ = 0;
};

}  // namespace talweg
