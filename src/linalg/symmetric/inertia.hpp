// The signs of the eigenvalues of a symmetric matrix. By Sylvester's law, L D L^T has those of D.
#pragma once

namespace talweg {

struct Inertia {
  int positive = 0;
  int negative = 0;
  int zero = 0;

  friend bool operator==(const Inertia&, const Inertia&) = default;
};

}  // namespace talweg
