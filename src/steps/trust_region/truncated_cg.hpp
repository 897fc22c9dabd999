// Approximately minimizes  g^T s + s^T H s / 2  subject to  |s| <= radius,  from products with H,
// by preconditioned conjugate gradients that stop at the boundary or at negative curvature
// (Steihaug, 1983). With an infinite radius it is the inner iteration of truncated Newton (Dembo
// and Steihaug, 1983). The radius is Euclidean, whatever the preconditioner.
#pragma once

#include "linalg/linear_operator.hpp"
#include "linalg/space.hpp"

namespace talweg {

// The positive t with |s + t d| = radius, for an s inside, from s^T s, s^T d and d^T d.
double distance_to_boundary(double ss, double sd, double dd, double radius);

class TruncatedCg {
 public:
  struct Settings {
    double radius = kInfinity;
    // Stop when the residual, in the norm sqrt(r^T M r), has fallen by this factor.
    double tolerance = 0.1;
    Index max_iterations = 0;  // the same on every process
    // At most one of these is M, which resembles the inverse of H. A zero on the diagonal, or a
    // zero row and column of the operator, holds a variable fixed at no further cost.
    ConstVector diagonal = {};
    LinearOperator* preconditioner = nullptr;
  };

  enum class Ending {
    converged,
    boundary,
    // Along direction(). The step follows it to the boundary if there is one; if not, the step is
    // the last iterate, which is zero after a single product.
    negative_curvature,
    iteration_limit,
    failed,  // a product could not be evaluated; the step is the last iterate
  };

  struct Result {
    Ending ending = Ending::converged;
    Index iterations = 0;  // products with H
    double decrease = 0;   // of the quadratic
    double length = 0;     // |step|
    double curvature = 0;  // d^T H d / d^T d along the last direction
  };

  // It takes three vectors, and an iteration takes two reductions, or three with an operator M.
  TruncatedCg(int n, Space space, Workspace& workspace);

  Result solve(LinearOperator& hessian, ConstVector gradient, const Settings& settings,
               Vector step) {
    fill(0, step);
    return extend(hessian, gradient, settings, step);
  }
  // Goes on from a step within the radius, at which the quadratic has this gradient.
  Result extend(LinearOperator& hessian, ConstVector gradient, const Settings& settings,
                Vector step);

  // The quadratic's gradient at the step, fixed variables included.
  Vector residual() const { return residual_; }
  Vector direction() const { return direction_; }

 private:
  double advance(double t, const Settings& settings, Vector step);
  double precondition(const Settings& settings);

  Space space_;
  Vector residual_, direction_;
  Vector product_;  // H d, and then M r
};

}  // namespace talweg
