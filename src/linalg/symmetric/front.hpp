// Eliminates variables from a dense symmetric matrix: P F P^T = L D L^T + (0, Schur complement).
// A dense factorization is one such front, and a sparse one is a tree of them.
//
// Pivots are 1x1 or 2x2 and pass the threshold tests of Duff and Reid (1983). As in LAPACK's
// Bunch-Kaufman routine, the rest of the matrix is updated once for each panel of pivots, and a
// column is brought up to date only when it is tried; so a refused pivot leaves nothing to undo.
#pragma once

#include "linalg/dense/matrix.hpp"
#include "linalg/symmetric/inertia.hpp"

namespace talweg {

struct Pivoting {
  // Takes the diagonal in order, and stops at the first entry that is not positive.
  bool definite = false;
  // Otherwise no entry of L exceeds the reciprocal of this, which is at most 1/2.
  double threshold = 0;

  // Stops once there are more negative pivots than this.
  int most_negative = std::numeric_limits<int>::max();
};

// The block diagonal D, in the order of elimination. Its inverse is kept, as a tridiagonal matrix.
class Pivots {
 public:
  Pivots() = default;
  // Two numbers for each variable.
  explicit Pivots(Vector storage) : inverse_(storage) {}

  void clear() {
    inertia_ = {};
    doubtful_ = false;
  }
  int count() const { return inertia_.positive + inertia_.negative + inertia_.zero; }
  const Inertia& inertia() const { return inertia_; }

  // Whether stricter pivots might give another count of zeros.
  bool doubtful() const { return doubtful_; }
  void doubt() { doubtful_ = true; }

  void add(double inverse) {
    const Index k = count();
    inverse_[2 * k] = inverse;
    inverse_[2 * k + 1] = 0;
    inertia_.positive += inverse > 0;
    inertia_.negative += inverse < 0;
    inertia_.zero += !(inverse > 0) && !(inverse < 0);
  }
  // The block whose inverse is [a b; b c].
  void add(double a, double b, double c, bool indefinite) {
    const Index k = count();
    inverse_[2 * k] = a;
    inverse_[2 * k + 1] = b;
    inverse_[2 * k + 2] = c;
    inverse_[2 * k + 3] = 0;
    const int positive = indefinite ? 1 : a > 0 ? 2 : 0;
    inertia_.positive += positive;
    inertia_.negative += 2 - positive;
  }

  // x = D^-1 x, with 0 for a zero pivot.
  void solve(Vector x) const;

 private:
  Vector inverse_;
  Inertia inertia_;
  bool doubtful_ = false;
};

struct Front {
  Matrix matrix;        // its lower triangle; the upper one is scratch
  View<int> variables;  // of its rows, which are permuted together
  Vector noise;         // for each row, the size up to which its entries are rounding error
  int candidates;       // the leading rows, which alone may be eliminated

  static constexpr int kPanel = 32;
  static Index scratch_size(int rows, int candidates) {
    return Index{rows} * (std::min(candidates, kPanel) + 2);
  }

  // Appends to the pivots, and returns how many. Their columns then hold L below the diagonal, and
  // the others the Schur complement. Candidates are left over if none of them is a stable pivot,
  // which cannot happen when all rows are candidates; or if a definite factorization breaks down,
  // and then the first of them is at fault.
  int eliminate(const Pivoting& pivoting, Pivots& pivots, Vector scratch) const;
};

}  // namespace talweg
