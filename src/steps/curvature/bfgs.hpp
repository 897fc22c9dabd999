// The BFGS update of a dense matrix B or of its Cholesky factor, for a step s and a change of
// gradient y:  B + y y^T / s^T y - B s s^T B / s^T B s.  It stays positive definite if s^T y > 0.
#pragma once

#include "linalg/dense/matrix.hpp"

namespace talweg {

// Powell's (1978) damping: moves y towards B s as little as it takes for s^T y >= 0.2 s^T B s.
// A Lagrangian may curve downwards along every step, so that no line search can ensure this.
// Returns the weight that y keeps.
double damp_powell(ConstVector s, ConstVector b_times_s, Vector y);

// Both leave the matrix alone and return false unless both curvatures are positive and finite.
bool update_bfgs(Matrix b, ConstVector s, ConstVector b_times_s, ConstVector y);
// For B = R^T R. scratch holds 2 n values.
bool update_bfgs_factor(Matrix r, ConstVector s, ConstVector y, Vector scratch);

}  // namespace talweg
