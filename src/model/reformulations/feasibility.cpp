#include "model/reformulations/feasibility.hpp"

namespace talweg {

Feasibility::Feasibility(Model& original, double unit, Workspace& workspace)
    : Reformulation(original, 0, workspace), unit_(unit) {
  p = original.m;
  is_least_squares = true;
  const MappedPattern transposed = transpose(original.jacobian_pattern, workspace);
  residual_pattern = transposed.pattern;
  transposed_ = transposed.positions;
}

double Feasibility::evaluate_terms(const Point& original) {
  double sum = 0;
  for (int j = 0; j < p; ++j) {
    const double residual = original_.excess(j, original.c[j]) / unit_;
    sum += 0.5 * square(residual);
    slopes_[j] = residual / unit_;
    curvatures_[j] = residual != 0 || original_.is_equality(j) ? 1 / square(unit_) : 0;
  }
  return sum;
}

void Feasibility::complete(const Point& original, Point& point, Need need) {
  copy_scaled(unit_, slopes_, point.residuals);
  if (!includes(need, Need::derivatives)) return;
  original_.jacobian_pattern.for_each([&](int j, int, Index at) {
    point.residual_jacobian[transposed_[at]] =
        curvatures_[j] > 0 ? original.jacobian[at] / unit_ : 0;
  });
}

}  // namespace talweg
