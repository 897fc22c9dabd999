// The option `preconditioner`: a positive definite M that resembles the inverse Hessian of the free
// variables, and is zero for the held ones.
#pragma once

#include <optional>

#include "linalg/linear_operator.hpp"
#include "linalg/sparse/incomplete_cholesky.hpp"
#include "steps/line_search/secant_pair.hpp"

namespace talweg {

// The option's value. auto is the user's, or else `usual`. Throws if the model cannot serve it.
int chosen_preconditioner(const Task& task, int usual);
// The same for a method, named by `algorithm`, that has no inner iteration and so takes fewer.
int chosen_simple_preconditioner(const Task& task, int usual, const char* algorithm);

class Preconditioner final : public LinearOperator {
 public:
  // `kind` is one that the functions above return. The diagonal is the Hessian's where that is
  // supplied and may be read; otherwise it is learnt from the steps.
  Preconditioner(Task& task, int kind, bool may_read_hessian = true);

  bool is_identity() const { return kind_ == TALWEG_PRECONDITIONER_NONE; }
  bool is_diagonal() const { return kind_ == TALWEG_PRECONDITIONER_DIAGONAL; }
  // The entries of M, before held variables are zeroed. Empty unless it is diagonal.
  ConstVector diagonal() const { return diagonal_; }
  // The Hessian at the point of the last refresh. Empty unless M was made from it.
  ConstVector hessian() const { return has_hessian_ ? hessian_ : Vector(); }

  // Adapts M to the point. It keeps both references, so that the user's M follows the iterate.
  void refresh(const Point& point, const FreeVariables& free);
  // Learns from a step, if M is a secant approximation. True if M now has that step's scale.
  bool learn(const Move& move);
  // The same for a diagonal M, from a pair that curves upwards.
  void learn(ConstVector s, ConstVector y, const PairProducts& products);
  // False if there was nothing to forget.
  bool forget();

  // product = M v, for another vector v.
  bool apply(ConstVector v, Vector product) override;

 private:
  void invert_hessian_diagonal();

  Model& model_;
  const int kind_;
  const Point* point_ = nullptr;
  const FreeVariables* free_ = nullptr;
  Vector diagonal_;
  Vector hessian_;
  Vector scratch_;
  std::optional<IncompleteCholesky> cholesky_;
  std::optional<LimitedMemoryBfgs> pairs_;
  bool has_hessian_ = false;
  bool has_factor_ = false;
  bool has_learnt_ = false;
};

}  // namespace talweg
