#include "steps/trust_region/tensor_correction.hpp"

namespace talweg {
namespace {

// The least cosines between the step and the offset: plain, and as B measures angles. The second
// tells a step along a valley from one that mostly returns to its floor.
constexpr double kLeastCosine = 0.3;
constexpr double kLeastEnergyCosine = 0.8;
// Where the plain one decides alone.
constexpr double kLeastGeodesicCosine = 0.9;

}  // namespace

TensorCorrection::TensorCorrection(int n, QuadraticModel& model, BallStep& ball,
                                   Workspace& workspace)
    : model_(model), ball_(ball) {
  for (Vector* v : {&offset_, &error_.linear, &error_.quadratic, &error_.product, &u_, &v_}) {
    *v = workspace.uninitialized<double>(n);
  }
}

void TensorCorrection::learn(const Point& point, const Point& other) {
  subtract(other.x, point.x, offset_);
  if (!model_.scales().empty()) multiply_entries(model_.scales(), offset_);
  is_known_ = model_.measure_error(point, other, offset_, error_);
}

ConstVector TensorCorrection::of(ConstVector step, double energy) {
  if (!is_known_) return {};
  const double pp = dot(offset_, offset_), ps = dot(offset_, step), ss = dot(step, step);
  const double cosine = error_.is_geodesic ? kLeastGeodesicCosine : kLeastCosine;
  if (!(square(ps) > square(cosine) * pp * ss)) return {};
  const double pbp = dot(offset_, error_.product), pbs = dot(step, error_.product);
  const bool is_aligned = pbp <= 0 || energy <= 0 ||
                          (pbs * ps > 0 && square(pbs) > square(kLeastEnergyCosine) * pbp * energy);
  if (!is_aligned && !error_.is_geodesic) return {};
  copy(error_.quadratic, v_);
  if (!ball_.solve_again(v_)) return {};
  fill(0, u_);
  if (is_aligned && error_.is_geodesic) {
    copy(error_.linear, u_);
    ball_.solve_again(u_);
  }

  // The corrected step is s - b u - b^2 v. To first order, b is its share of p.
  const double stiffness = 1 + dot(offset_, u_) / pp;
  if (!(stiffness > 0.1)) return {};
  const double b = ps / pp / stiffness;
  scale(-b * b, v_);
  add_scaled(-b, u_, v_);
  const bool is_modest = norm(v_) * std::min(1.0, stiffness) <= 2 * std::sqrt(ss);
  return is_modest ? v_ : Vector();
}

}  // namespace talweg
