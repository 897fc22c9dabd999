// A matrix that is known only by its products.
#pragma once

#include "support/view.hpp"

namespace talweg {

class LinearOperator {
 public:
  // product = A v. False if it cannot be evaluated.
  [[nodiscard]] virtual bool apply(ConstVector v, Vector product) = 0;

 protected:
  ~LinearOperator() = default;
};

// The operator of a lambda:  OperatorOf hessian([&](ConstVector v, Vector product) { ... });
template <class Function>
class OperatorOf final : public LinearOperator {
 public:
  explicit OperatorOf(Function function) : function_(function) {}
  bool apply(ConstVector v, Vector product) override { return function_(v, product); }

 private:
  Function function_;
};

}  // namespace talweg
