// An evaluator for the functions that look at a point outside a solve. It has memory of its own, so
// the solver's last result stays. Limits and stop requests throw Interruption, as in a solve.
#pragma once

#include "model/evaluator.hpp"
#include "solve/supply_chain.hpp"
#include "support/log.hpp"

namespace talweg {

class Inspection {
 public:
  // Throws ERROR_ARGUMENT for a wrong problem or x.
  Inspection(Solver& solver, const Problem& problem, ConstVector x, FloatingPointMode& mode);

  // x, moved into the bounds and evaluated. Throws ERROR_EVALUATION if it cannot be.
  Point point(Need need);

  const Options options;
  const Log log;
  Workspace workspace;

 private:
  Workspace evaluator_workspace_;
  ConstVector x_;
  Limits limits_;
  SupplyChain chain_;

 public:
  Evaluator evaluator;
};

}  // namespace talweg
