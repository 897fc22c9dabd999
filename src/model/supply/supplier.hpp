// Where the evaluator gets the user's numbers. The callbacks are one supplier and ask/tell is
// another; threads, processes and the journal each wrap a supplier and are one. Everything here is
// in the user's own layout and sign.
#pragma once

#include <talweg/talweg.h>

#include <array>
#include <bit>

#include "support/view.hpp"

namespace talweg {

inline constexpr int kQuantities = 8;
inline constexpr int kValues = TALWEG_OBJECTIVE | TALWEG_CONSTRAINTS | TALWEG_RESIDUALS;
inline constexpr int kFirstDerivatives =
    TALWEG_GRADIENT | TALWEG_JACOBIAN | TALWEG_RESIDUAL_JACOBIAN;

constexpr int index_of(int quantity) { return std::countr_zero(static_cast<unsigned>(quantity)); }

// Calls visit(quantity) for each one in the set.
template <class Visitor>
void for_each_quantity(int set, Visitor&& visit) {
  for (; set != 0; set &= set - 1) visit(set & -set);
}

enum class Reply { none, done, failed, stop };

struct Request {
  int wanted = 0;  // a set of quantities
  ConstVector x;
  // Derivative arrays arrive zeroed. If any value is wanted, all values have room.
  std::array<Vector, kQuantities> outputs;
  // For second derivatives.
  double sigma = 0;
  ConstVector lambda, v;

  Reply reply = Reply::none;

  Vector& output(int quantity) { return outputs[index_of(quantity)]; }
  Vector output(int quantity) const { return outputs[index_of(quantity)]; }
};

class Supplier {
 public:
  virtual ~Supplier() = default;

  // The set of quantities that it can give.
  virtual int supplied() const = 0;
  // Whether f and its gradient come from one call, so that both are best asked for together.
  virtual bool bundles_gradient() const { return false; }
  // Whether several points at once are worth more than the same points one by one.
  virtual bool takes_batches() const { return false; }

  // Sets each request's reply. After a stop, the remaining ones may stay at Reply::none. All the
  // requests of a batch want the same quantities. The evaluator checks outputs for NaN.
  virtual void supply(View<Request> requests) = 0;
};

}  // namespace talweg
