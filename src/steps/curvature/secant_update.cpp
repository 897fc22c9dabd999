#include "steps/curvature/secant_update.hpp"

#include "linalg/dense/cholesky.hpp"
#include "steps/curvature/bfgs.hpp"

namespace talweg {
namespace {

// Whether a^T b is more than what cancellation leaves of its terms, whatever their units.
bool is_safe_divisor(ConstVector a, ConstVector b) {
  double terms = 0;
  for (Index i = 0; i < a.size(); ++i) terms += std::abs(a[i] * b[i]);
  return terms > 1e-300 && std::abs(dot(a, b)) > 1e-8 * terms;
}

// r c^T / c^T s, which changes nothing orthogonal to c.
Correction rank_one(ConstVector r, ConstVector c, ConstVector s, Vector left) {
  if (!is_safe_divisor(c, s)) return {};
  copy_scaled(1 / dot(c, s), r, left);
  return {1, {left}, {c}};
}

// (r c^T + c r^T) / c^T s - (r^T s) c c^T / (c^T s)^2: the least symmetric change in a Frobenius
// norm that is weighted so as to take s to c. Destroys r.
Correction symmetric_rank_two(Vector r, ConstVector c, ConstVector s) {
  const double divisor = dot(c, s);
  if (!(divisor > 1e-300)) return {};
  add_scaled(-0.5 * dot(r, s) / divisor, c, r);
  scale(1 / divisor, r);
  return {2, {r, c}, {c, r}};
}

bool is_finite(const Correction& correction) {
  for (int k = 0; k < correction.rank; ++k) {
    const ConstVector left = correction.left[k], right = correction.right[k];
    if (!std::isfinite(dot(left, left) * dot(right, right))) return false;
  }
  return true;
}

Correction unchecked_correction(int update, Matrix b, ConstVector s, ConstVector y,
                                Vector scratch) {
  const Index n = s.size();
  const Vector b_times_s = scratch.first(n);
  const Vector residual = scratch.slice(n, n);
  const Vector spare = scratch.slice(2 * n, n);
  multiply(b, s, b_times_s);
  subtract(y, b_times_s, residual);
  switch (update) {
    case TALWEG_UPDATE_BFGS: {
      const double curvature = dot(s, y), model_curvature = dot(s, b_times_s);
      if (!(curvature > 1e-300 && model_curvature > 1e-300)) return {};
      copy_scaled(-1 / model_curvature, b_times_s, residual);
      copy_scaled(1 / curvature, y, spare);
      return {2, {residual, spare}, {b_times_s, y}};
    }
    case TALWEG_UPDATE_DFP:
      return symmetric_rank_two(residual, y, s);
    case TALWEG_UPDATE_PSB:
      return symmetric_rank_two(residual, s, s);
    case TALWEG_UPDATE_SR1:
      return rank_one(residual, residual, s, spare);
    case TALWEG_UPDATE_BROYDEN:
      return rank_one(residual, s, s, spare);
    default:
      assert(update == TALWEG_UPDATE_DUAL_BROYDEN);
      multiply_transposed(b, y, b_times_s);
      return rank_one(residual, b_times_s, s, spare);
  }
}

// DFP is (I - y s^T / s^T y) B (I - s y^T / s^T y) + y y^T / s^T y: two changes of the factor.
bool update_dfp_factor(Matrix r, ConstVector s, ConstVector y, Vector scratch) {
  const double curvature = dot(s, y);
  if (!(curvature > 1e-300)) return false;
  const Vector u = scratch.first(s.size());
  multiply_upper(r, s, u);
  scale(-1 / curvature, u);
  if (!std::isfinite((dot(u, u) + 1 / curvature) * dot(y, y))) return false;
  update_cholesky(r, u, y);
  copy_scaled(1 / std::sqrt(curvature), y, u);
  update_cholesky(r, u);
  return true;
}

}  // namespace

int dual_of(int update) {
  switch (update) {
    case TALWEG_UPDATE_BFGS:
      return TALWEG_UPDATE_DFP;
    case TALWEG_UPDATE_DFP:
      return TALWEG_UPDATE_BFGS;
    case TALWEG_UPDATE_PSB:
      return TALWEG_UPDATE_DUAL_PSB;
    case TALWEG_UPDATE_DUAL_PSB:
      return TALWEG_UPDATE_PSB;
    case TALWEG_UPDATE_BROYDEN:
      return TALWEG_UPDATE_DUAL_BROYDEN;
    case TALWEG_UPDATE_DUAL_BROYDEN:
      return TALWEG_UPDATE_BROYDEN;
    default:
      return update;
  }
}

Correction secant_correction(int update, Matrix b, ConstVector s, ConstVector y, Vector scratch) {
  const Correction correction = unchecked_correction(update, b, s, y, scratch);
  return is_finite(correction) ? correction : Correction{};
}

bool update_secant(int update, Matrix b, ConstVector s, ConstVector y, Vector scratch) {
  const Correction correction = secant_correction(update, b, s, y, scratch);
  correction.add_to(b);
  return correction.rank > 0;
}

bool update_secant_factor(int update, Matrix r, ConstVector s, ConstVector y, Vector scratch) {
  assert(keeps_definiteness(update));
  return update == TALWEG_UPDATE_BFGS ? update_bfgs_factor(r, s, y, scratch)
                                      : update_dfp_factor(r, s, y, scratch);
}

}  // namespace talweg
