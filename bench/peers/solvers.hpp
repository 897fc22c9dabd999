// The library and its peers behind one signature.
#pragma once

#include "model.hpp"

struct Answer {
  std::vector<double> x, lambda;
  int status = 0;
  bool claims_optimal = false;
  bool unsupported = false;
};

Answer solve_with_talweg(Model& model, const std::string& options);
Answer solve_with_ipopt(Model& model, const std::string& options);
Answer solve_with_nlopt(Model& model, const std::string& algorithm);
Answer solve_with_lbfgsb(Model& model);

inline Model& model_of(void* user) { return *static_cast<Model*>(user); }

// Black-box runs end after this many points, whichever the solver.
inline int point_budget(const Model& model) { return 500 * (model.n + 1); }
