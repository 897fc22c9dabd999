// Independent normals that a step holds on to, as  N = Y R  with an orthogonal [Y Z]: the columns
// of Z span the directions that remain free.
#pragma once

#include "linalg/dense/matrix.hpp"

namespace talweg::derivative_free {

class WorkingSet {
 public:
  WorkingSet(int n, Workspace& workspace);

  void clear();
  // False, with nothing changed, if the normal all but depends on the members.
  bool add(int name, ConstVector normal);
  void remove(int position);

  int size() const { return size_; }
  int name(int position) const { return names_[position]; }
  Matrix free_directions() const { return q_.block(0, size_, q_.rows, q_.rows - size_); }
  // The multipliers that make gradient + N multipliers shortest, one for each member.
  ConstVector multipliers(ConstVector gradient);

  // The share of a normal's length that must be new.
  static constexpr double kIndependence = 1e-9;

 private:
  int size_ = 0;
  Matrix q_, r_;
  View<int> names_;
  Vector column_;
};

}  // namespace talweg::derivative_free
