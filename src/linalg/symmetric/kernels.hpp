// The inner loops of elimination, on bare columns.
#pragma once

#include "linalg/dense/lapack.hpp"
#include "linalg/vector.hpp"

namespace talweg {

inline double largest_magnitude(const double* x, int size) { return max_norm({x, size}); }

// out -= L w, for L of rows x depth.
inline void subtract_columns(int rows, int depth, const double* l, int l_stride, const double* w,
                             int w_stride, double* out) {
  if (rows * depth > 200) {
    return lapack::dgemv_("N", rows, depth, -1, l, l_stride, w, w_stride, 1, out, 1);
  }
  for (Index k = 0; k < depth; ++k) {
    const double factor = w[k * w_stride];
    for (int i = 0; i < rows; ++i) out[i] -= factor * l[i + k * l_stride];
  }
}

// C -= L W^T in the lower triangle, for L and W of size x depth.
inline void subtract_lower_product(int size, int depth, const double* l, int l_stride,
                                   const double* w, int w_stride, double* c, int c_stride) {
  for (int j = 0; j < size; j += 32) {
    lapack::dgemm_("N", "T", size - j, std::min(32, size - j), depth, -1, l + j, l_stride, w + j,
                   w_stride, 1, c + j + Index{j} * c_stride, c_stride);
  }
}

}  // namespace talweg
