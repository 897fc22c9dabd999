// Eigenvalues of a symmetric matrix and singular values of any matrix, through LAPACK. Each
// function takes its scratch from the workspace and gives it back. It returns false if the matrix
// is not finite or the iteration does not converge.
#pragma once

#include "linalg/dense/matrix.hpp"

namespace talweg {

enum class Eigenvectors : bool { no, yes };

// The eigenvalues, ascending, of the matrix in the lower triangle of a. That is destroyed, or
// replaced by the orthonormal eigenvectors, as columns.
[[nodiscard]] bool symmetric_eigenvalues(Matrix a, Eigenvectors vectors, Vector values,
                                         Workspace& workspace);

// A = U diag(values) V^T, with the min(rows, columns) values descending. Destroys a. u has as many
// columns as there are values, and v_transposed is square, so that its last rows span the null
// space. Either may be Matrix(), if it is not wanted.
[[nodiscard]] bool singular_values(Matrix a, Vector values, Matrix u, Matrix v_transposed,
                                   Workspace& workspace);

}  // namespace talweg
