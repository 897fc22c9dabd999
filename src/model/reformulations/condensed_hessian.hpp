// The matrix H + A^T diag(w) A, for a Lagrangian's Hessian H and an A in the Jacobian's pattern:
// the Hessian of a function that penalizes the constraints. The part in A, which grows with the
// weights, is exact even where H comes from differences.
#pragma once

#include "model/model.hpp"

namespace talweg {

class CondensedHessian {
 public:
  // Views, which must stay current.
  struct Parts {
    const Point* point = nullptr;
    double sigma = 1;
    ConstVector lambda, a, weights;
  };

  explicit CondensedHessian(Model& model) : model_(model) {}

  // Call it when the point or the multipliers of H have changed.
  void forget() { has_lagrangian_ = has_diagonal_ = false; }

  // Built when first asked for, as most solvers need only products.
  const Pattern& pattern();
  [[nodiscard]] bool evaluate(const Parts& parts, Vector values);
  [[nodiscard]] bool multiply(const Parts& parts, ConstVector v, Vector product);
  // Jacobi's preconditioner, for a model that supplies H as a matrix.
  [[nodiscard]] bool divide_by_diagonal(const Parts& parts, ConstVector v, Vector quotient);

 private:
  bool load_lagrangian(const Parts& parts);

  Model& model_;
  Workspace memory_;  // its own, since it is first used within a solver's scope
  Pattern pattern_;
  // Of H's entries, and then of each row's products of two entries. Empty if the pattern is dense.
  View<const Index> positions_;
  Vector lagrangian_, inverse_diagonal_;
  bool has_lagrangian_ = false;
  bool has_diagonal_ = false;
};

}  // namespace talweg
