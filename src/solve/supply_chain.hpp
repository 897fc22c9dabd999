// Assembles the suppliers that a solver's options and hooks call for.
#pragma once

#include "model/supply/callbacks.hpp"
#include "solve/solver.hpp"

namespace talweg {

class SupplyChain {
 public:
  SupplyChain(Solver& /*solver*/, const Problem& problem, const Options& /*options*/,
              FloatingPointMode& mode)
      : callbacks_(problem, mode) {}

  Supplier& supplier() { return callbacks_; }

 private:
  Callbacks callbacks_;
};

}  // namespace talweg
