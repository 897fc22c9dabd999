#include "methods/derivative_free/polyhedral_step.hpp"

#include "methods/derivative_free/ball.hpp"

namespace talweg::derivative_free {

PolyhedralStep::PolyhedralStep(int n, int most_normals, Workspace& workspace)
    : n_(n),
      workspace_(workspace),
      held_(n, workspace),
      sides_(workspace.array<signed char>(n + most_normals)),
      levels_(workspace.vector(n + most_normals)),
      rates_(workspace.vector(n + most_normals)),
      lengths_(workspace.vector(n + most_normals)),
      slope_(workspace.vector(n)),
      direction_(workspace.vector(n)),
      curved_(workspace.vector(n)),
      scratch_(workspace.vector(n)) {}

bool PolyhedralStep::hold(int row, int side) {
  fill(0, scratch_);
  if (row < n_) scratch_[row] = 1;
  if (!held_.add(row, row < n_ ? scratch_ : polyhedron_.normals.column(row - n_))) return false;
  sides_[row] = static_cast<signed char>(side);
  return true;
}

// Lets go of the row whose multiplier says most clearly that the model falls away from it, and
// returns it; or -1.
int PolyhedralStep::release(ConstVector s, bool on_sphere) {
  copy(slope_, scratch_);
  if (on_sphere) {  // the sphere has a multiplier too
    const Matrix free = held_.free_directions();
    double along = 0;
    double squared = 0;
    for (int k = 0; k < free.columns; ++k) {
      const double part = dot(free.column(k), s);
      along += part * dot(free.column(k), slope_);
      squared += square(part);
    }
    if (along < 0 && squared > 0) add_scaled(-along / squared, s, scratch_);
  }
  const ConstVector multipliers = held_.multipliers(scratch_);
  int position = -1;
  double worst = -1e-11 * norm(scratch_);
  for (int k = 0; k < held_.size(); ++k) {
    const int row = held_.name(k);
    const double pull = sides_[row] * multipliers[k] * lengths_[row];
    if (pull < worst && polyhedron_.lower[row] < polyhedron_.upper[row]) {
      worst = pull;
      position = k;
    }
  }
  if (position < 0) return -1;
  const int row = held_.name(position);
  sides_[row] = 0;
  held_.remove(position);
  return row;
}

// Points direction_ from s to the minimum on the face. Returns whether that lies on the sphere.
bool PolyhedralStep::aim_at_minimum(Matrix hessian, double radius, ConstVector s) {
  fill(0, direction_);
  const Matrix free = held_.free_directions();
  const int size = free.columns;
  if (size == 0) return false;

  const Workspace::Scope scope(workspace_);
  const Vector now = workspace_.vector(size);
  multiply_transposed(free, s, now);
  const double room = square(radius) - dot(s, s) + dot(now, now);
  if (!(room > kEpsilon * square(radius))) return true;

  const Matrix product(n_, size, workspace_);
  const Matrix reduced(size, size, workspace_);
  multiply(hessian, Transpose::no, free, Transpose::no, product);
  multiply(free, Transpose::yes, product, Transpose::no, reduced);
  mirror_lower(reduced);
  const Vector gradient = workspace_.vector(size);
  multiply_transposed(free, slope_, gradient);
  add_product(-1, reduced, now, gradient);

  const Vector best = workspace_.vector(size);
  const bool on_sphere = minimize_in_ball(reduced, gradient, std::sqrt(room), best, workspace_);
  add_scaled(-1, now, best);
  multiply(free, best, direction_);
  return on_sphere;
}

// Points direction_ from s to the Cauchy point on the face.
void PolyhedralStep::aim_downhill(Matrix hessian, double radius, ConstVector s) {
  const Matrix free = held_.free_directions();
  fill(0, direction_);
  for (int k = 0; k < free.columns; ++k) {
    add_scaled(-dot(free.column(k), slope_), free.column(k), direction_);
  }
  const double steepness = norm(direction_);
  if (steepness == 0) return;
  scale(1 / steepness, direction_);
  multiply(hessian, direction_, curved_);
  const double curvature = dot(direction_, curved_);
  const double outward = dot(s, direction_);
  double length = std::sqrt(square(outward) + std::max(square(radius) - dot(s, s), 0.0)) - outward;
  if (curvature > 0) length = std::min(length, steepness / curvature);
  scale(length, direction_);
}

PolyhedralStep::Block PolyhedralStep::first_block() {
  copy(direction_, rates_.first(n_));
  multiply_transposed(polyhedron_.normals, direction_, rates_.from(n_));
  const double negligible = 2 * WorkingSet::kIndependence * norm(direction_);
  Block block;
  for (int row = 0; row < n_ + polyhedron_.normals.columns; ++row) {
    const double rate = rates_[row];
    if (sides_[row] != 0 || std::abs(rate) <= negligible * lengths_[row]) continue;
    const double limit = rate > 0 ? polyhedron_.upper[row] : polyhedron_.lower[row];
    const double length = std::max((limit - levels_[row]) / rate, 0.0);
    if (length < block.length) block = {length, row, rate > 0 ? 1 : -1};
  }
  return block;
}

void PolyhedralStep::solve(Matrix hessian, ConstVector gradient, const Polyhedron& polyhedron,
                           double radius, Vector s) {
  polyhedron_ = polyhedron;
  const int rows = n_ + polyhedron.normals.columns;
  copy(s, levels_.first(n_));
  multiply_transposed(polyhedron.normals, s, levels_.from(n_));
  held_.clear();
  for (int row = 0; row < rows; ++row) {
    sides_[row] = 0;
    lengths_[row] = row < n_ ? 1 : norm(polyhedron.normals.column(row - n_));
    if (polyhedron.lower[row] == polyhedron.upper[row]) hold(row, 1);
  }
  for (int row = 0; row < rows && held_.size() < n_; ++row) {
    const double touching = 1e-10 * radius * lengths_[row];
    if (sides_[row] == 0 && levels_[row] - polyhedron.lower[row] <= touching) hold(row, -1);
    if (sides_[row] == 0 && polyhedron.upper[row] - levels_[row] <= touching) hold(row, 1);
  }
  copy(gradient, slope_);
  add_product(1, hessian, s, slope_);

  const auto change_over = [&](double length) {
    multiply(hessian, direction_, curved_);
    return length * (dot(slope_, direction_) + length * dot(direction_, curved_) / 2);
  };
  int released = -1;
  for (int pass = 0; pass < 20 + 6 * n_; ++pass) {  // degenerate vertices may cycle
    const bool on_sphere = aim_at_minimum(hessian, radius, s);
    Block block = first_block();
    // With negative curvature, the way to the minimum may start uphill or turn back into a row.
    const bool turns_back = block.row == released && block.length == 0;
    if (block.row >= 0 && (turns_back || change_over(block.length) > 0)) {
      aim_downhill(hessian, radius, s);
      block = first_block();
      if (block.row == released && block.length == 0) {
        hold(block.row, block.side);
        return;
      }
    }
    if (change_over(block.length) <= 0) {
      add_scaled(block.length, direction_, s);
      add_scaled(block.length, curved_, slope_);
      add_scaled(block.length, rates_.first(rows), levels_.first(rows));
    }
    released = block.row < 0 ? release(s, on_sphere) : -1;
    if (block.row < 0 ? released < 0 : !hold(block.row, block.side)) return;
  }
}

void PolyhedralStep::multipliers(ConstVector gradient, Vector lambda) {
  fill(0, lambda);
  const ConstVector multipliers = held_.multipliers(gradient);
  for (int k = 0; k < held_.size(); ++k) {
    const int row = held_.name(k);
    if (row < n_ || row >= n_ + lambda.size()) continue;
    const bool is_equality = polyhedron_.lower[row] == polyhedron_.upper[row];
    if (is_equality || sides_[row] * multipliers[k] > 0) lambda[row - n_] = multipliers[k];
  }
}

}  // namespace talweg::derivative_free
