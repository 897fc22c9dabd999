// A trust-region step within linear constraints:
//
//     minimize g^T s + s^T H s / 2   subject to   |s| <= radius,   lower <= (s, N^T s) <= upper.
//
// H may be indefinite. A primal active-set method descends from a feasible s, with the step of More
// and Sorensen on each face; it finds a local solution, or at least a decrease.
#pragma once

#include "methods/derivative_free/working_set.hpp"

namespace talweg::derivative_free {

// Rows 0 to n - 1 are the variables; row n + j has column j of `normals`.
struct Polyhedron {
  Matrix normals;
  Vector lower, upper;

  // How far a value of N^T s lies above the range of column j (positive) or below it (negative).
  double excess(int j, double level) const {
    return level - std::clamp(level, lower[normals.rows + j], upper[normals.rows + j]);
  }
};

class PolyhedralStep {
 public:
  PolyhedralStep(int n, int most_normals, Workspace& workspace);

  void solve(Matrix hessian, ConstVector gradient, const Polyhedron& polyhedron, double radius,
             Vector s);

  // After solve(): -1 for a row that is held at its lower limit, 1 at its upper, and otherwise 0.
  int side(int row) const { return sides_[row]; }
  bool is_at_vertex() const { return held_.size() == n_; }
  // The least-squares multipliers of those rows for this gradient, from row n on.
  void multipliers(ConstVector gradient, Vector lambda);

 private:
  struct Block {
    double length = 1;
    int row = -1;
    int side = 0;
  };

  bool hold(int row, int side);
  int release(ConstVector s, bool on_sphere);
  bool aim_at_minimum(Matrix hessian, double radius, ConstVector s);
  void aim_downhill(Matrix hessian, double radius, ConstVector s);
  Block first_block();

  int n_;
  Workspace& workspace_;
  Polyhedron polyhedron_;
  WorkingSet held_;
  View<signed char> sides_;
  Vector levels_, rates_, lengths_;  // of each row: its value, slope along direction_, and norm
  Vector slope_, direction_, curved_, scratch_;
};

}  // namespace talweg::derivative_free
