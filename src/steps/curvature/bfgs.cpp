#include "steps/curvature/bfgs.hpp"

#include "linalg/dense/cholesky.hpp"

namespace talweg {
namespace {

bool is_usable(double curvature) { return curvature > 1e-300 && curvature < kInfinity; }

}  // namespace

double damp_powell(ConstVector s, ConstVector b_times_s, Vector y) {
  const double model_curvature = dot(s, b_times_s);
  const double curvature = dot(s, y);
  if (curvature >= 0.2 * model_curvature) return 1;
  const double theta = 0.8 * model_curvature / (model_curvature - curvature);
  scale(theta, y);
  add_scaled(1 - theta, b_times_s, y);
  return theta;
}

bool update_bfgs(Matrix b, ConstVector s, ConstVector b_times_s, ConstVector y) {
  const double curvature = dot(s, y);
  const double model_curvature = dot(s, b_times_s);
  if (!is_usable(curvature) || !is_usable(model_curvature)) return false;
  if (!std::isfinite(dot(y, y) / curvature)) return false;
  add_outer_product(-1 / model_curvature, b_times_s, b_times_s, b);
  add_outer_product(1 / curvature, y, y, b);
  return true;
}

// With u = R s / |R s|, the new B is (R + u v^T)^T (R + u v^T) for v = y / sqrt(s^T y) - R^T u.
bool update_bfgs_factor(Matrix r, ConstVector s, ConstVector y, Vector scratch) {
  const Vector u = scratch.first(s.size());
  const Vector v = scratch.slice(s.size(), s.size());
  multiply_upper(r, s, u);
  const double curvature = dot(s, y);
  const double model_curvature = dot(u, u);
  if (!is_usable(curvature) || !is_usable(model_curvature)) return false;
  scale(-1 / std::sqrt(model_curvature), u);
  multiply_upper_transposed(r, u, v);
  add_scaled(1 / std::sqrt(curvature), y, v);
  if (!all_finite(v)) return false;
  scale(-1, u);
  update_cholesky(r, u, v);
  return true;
}

}  // namespace talweg
