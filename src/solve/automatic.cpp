#include "solve/automatic.hpp"

namespace talweg {

Verdict solve_automatically(Context& context, Point& point) {
  const Model& model = context.prepared.model();
  const bool is_large = model.n + model.m > 400;
  int algorithm = is_large ? TALWEG_ALGORITHM_INTERIOR_POINT : TALWEG_ALGORITHM_SQP;
  if (model.m == 0) {
    algorithm = is_large ? TALWEG_ALGORITHM_LBFGS : TALWEG_ALGORITHM_QUASI_NEWTON;
    if (model.supplied.hessian) algorithm = TALWEG_ALGORITHM_TRUST_REGION;
    if (model.is_least_squares) algorithm = TALWEG_ALGORITHM_LEVENBERG_MARQUARDT;
    if (model.space.is_split()) algorithm = TALWEG_ALGORITHM_LBFGS;
  }
  return attempt(context, algorithm, point, kLargestInteger);
}

}  // namespace talweg
