// What the two Newton methods ask of the option `curvature`.
#pragma once

#include "steps/task.hpp"
#include "support/error.hpp"

namespace talweg {

inline bool has_exact_curvature(const Shape& shape) {
  return shape.supplied.hessian || shape.supplied.hessian_product;
}

inline void require_second_derivatives(const Task& task, const char* algorithm) {
  const int curvature = task.options.curvature;
  if (curvature == TALWEG_CURVATURE_AUTO || curvature == TALWEG_CURVATURE_DIFFERENCES) return;
  if (curvature != TALWEG_CURVATURE_EXACT) {
    fail(TALWEG_ERROR_UNSUPPORTED, algorithm,
         " takes curvature=exact or differences. For the others, use algorithm=quasi_newton, "
         "lbfgs, gauss_newton or gradient");
  }
  if (!has_exact_curvature(task.model)) {
    fail(TALWEG_ERROR_UNSUPPORTED, "curvature=exact needs a Hessian or Hessian-product callback");
  }
}

}  // namespace talweg
