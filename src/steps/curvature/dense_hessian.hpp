// The Hessian of the Lagrangian as a dense matrix, from the source that the option `curvature`
// names: the model's own, Powell's (1978) damped BFGS, or, for least squares, the Gauss-Newton
// matrix plus a secant model of all that it leaves out (Dennis, Gay and Welsch, 1981).
#pragma once

#include "steps/task.hpp"

namespace talweg {

// The option's value with auto resolved. Throws if it suits neither the algorithm nor the model.
int chosen_dense_curvature(const Task& task, const char* algorithm);

class DenseHessian {
 public:
  // `source` is a TALWEG_CURVATURE_ constant other than AUTO and LIMITED_MEMORY.
  DenseHessian(Model& model, int source, Workspace& workspace);

  bool is_exact() const {
    return source_ == TALWEG_CURVATURE_EXACT || source_ == TALWEG_CURVATURE_DIFFERENCES;
  }
  // If it is not, rounding has spoilt it.
  bool should_be_definite() const { return source_ == TALWEG_CURVATURE_QUASI_NEWTON; }
  // The matrix at the point and its multipliers. Where the model cannot give it, it is zero. Only
  // an exact one takes another weight of the objective than 1.
  Matrix at(const Point& point, double objective_weight = 1);
  // From a step, with the multipliers of its end.
  void learn(const Point& from, const Point& to);
  // False if nothing had been learnt.
  bool forget();

 private:
  void start_bfgs(const Point& point);
  void learn_bfgs(const Point& from, const Point& to);
  void form_gauss_newton(const Point& point);
  void learn_remainder(const Point& from, const Point& to);

  Model& model_;
  const int source_;
  Matrix matrix_;
  Matrix remainder_;  // what Gauss-Newton leaves out
  Vector values_;     // of the model's Hessian, or a column of the residuals' Jacobian
  Vector s_, y_, scratch_;
  int updates_ = 0;
  bool needs_remainder_ = false;
};

}  // namespace talweg
