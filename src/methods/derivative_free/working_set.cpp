#include "methods/derivative_free/working_set.hpp"

#include "linalg/dense/rotation.hpp"

namespace talweg::derivative_free {

WorkingSet::WorkingSet(int n, Workspace& workspace)
    : q_(n, n, workspace),
      r_(n, n, workspace),
      names_(workspace.array<int>(n)),
      column_(workspace.vector(n)) {}

void WorkingSet::clear() {
  size_ = 0;
  set_diagonal_matrix(1, q_);
}

bool WorkingSet::add(int name, ConstVector normal) {
  multiply_transposed(q_, normal, column_);
  if (!(norm(column_.from(size_)) > kIndependence * norm(normal))) return false;
  for (int i = q_.rows - 1; i > size_; --i) {
    Rotation::eliminating(column_[i - 1], column_[i]).apply(q_.column(i - 1), q_.column(i));
  }
  copy(column_, r_.column(size_));
  names_[size_++] = name;
  return true;
}

void WorkingSet::remove(int position) {
  --size_;
  for (int k = position; k < size_; ++k) {
    copy(r_.column(k + 1), r_.column(k));
    names_[k] = names_[k + 1];
  }
  for (int k = position; k < size_; ++k) {
    const Rotation rotation = Rotation::eliminating(r_(k, k), r_(k + 1, k));
    rotation.apply_to_rows(r_.block(0, 0, r_.rows, size_), k, k + 1, k + 1);
    rotation.apply(q_.column(k), q_.column(k + 1));
  }
}

ConstVector WorkingSet::multipliers(ConstVector gradient) {
  const Vector result = column_.first(size_);
  for (int k = 0; k < size_; ++k) result[k] = -dot(q_.column(k), gradient);
  solve_upper(r_, result);
  return result;
}

}  // namespace talweg::derivative_free
