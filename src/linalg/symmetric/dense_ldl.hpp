// P A P^T = L D L^T for a symmetric matrix that is small or full: a single front.
#pragma once

#include "linalg/sparse/sparse_matrix.hpp"
#include "linalg/symmetric/front.hpp"

namespace talweg {

class DenseLdl {
 public:
  DenseLdl() = default;
  DenseLdl(int n, Workspace& workspace);

  // The noise of each row is as in a Front.
  void factor(const SparseMatrix& lower, ConstVector noise, const Pivoting& pivoting,
              Pivots& pivots);

  // The variables in the order of elimination, which is the order of x below.
  View<const int> order() const { return order_; }
  // x = L^-1 x and x = L^-T x. After a breakdown, the missing columns of L are the identity's.
  void solve_lower(Vector x) const;
  void solve_upper(Vector x) const;

 private:
  Matrix factor_;
  View<int> order_;
  Vector noise_, scratch_;
  int eliminated_ = 0;
};

}  // namespace talweg
