// The step that comes closest to satisfying linear constraints:
//
//     minimize | excess of N^T s |   subject to   |s| <= radius  and the limits on s itself.
//
// It is Han's (1980) method: least squares on the violated rows, then a line search over all rows.
#pragma once

#include "methods/derivative_free/polyhedral_step.hpp"

namespace talweg::derivative_free {

class LeastViolation {
 public:
  LeastViolation(int n, int normals, Workspace& workspace);

  // Writes the step, and returns its violation.
  double solve(const Polyhedron& set, double radius, Vector s);

  // Newton's step for the squared violation of curved constraints, in three calls.
  void begin_newton();
  void add_row(ConstVector normal, double excess, double hessian_weight = 0, Matrix hessian = {});
  void solve_newton(const Polyhedron& set, double radius, Vector s);

 private:
  double violation(const Polyhedron& set, ConstVector s);
  double line_minimum(const Polyhedron& set) const;

  PolyhedralStep step_;
  Matrix hessian_;
  Vector gradient_, next_, levels_, rates_;
};

}  // namespace talweg::derivative_free
