// The BLAS and LAPACK routines in use, by their Fortran names. The trailing defaults are the hidden
// lengths of the character arguments. Callers pass finite data only, and valid sizes: the reference
// implementation answers a wrong argument by ending the process.
#pragma once

#include <cstddef>

namespace talweg::lapack {

using Flag = const char*;
using Int = const int&;
using Real = const double&;
using Length = std::size_t;

extern "C" {
void dgemm_(Flag transa, Flag transb, Int m, Int n, Int k, Real alpha, const double* a, Int lda,
            const double* b, Int ldb, Real beta, double* c, Int ldc, Length = 1, Length = 1);
void dsyrk_(Flag uplo, Flag trans, Int n, Int k, Real alpha, const double* a, Int lda, Real beta,
            double* c, Int ldc, Length = 1, Length = 1);
void dpotrf_(Flag uplo, Int n, double* a, Int lda, int& info, Length = 1);
void dsytrf_(Flag uplo, Int n, double* a, Int lda, int* pivots, double* work, Int lwork, int& info,
             Length = 1);
void dgetrf_(Int m, Int n, double* a, Int lda, int* pivots, int& info);
void dgetrs_(Flag trans, Int n, Int nrhs, const double* a, Int lda, const int* pivots, double* b,
             Int ldb, int& info, Length = 1);
void dgeqp3_(Int m, Int n, double* a, Int lda, int* pivots, double* tau, double* work, Int lwork,
             int& info);
void dsyev_(Flag job, Flag uplo, Int n, double* a, Int lda, double* values, double* work, Int lwork,
            int& info, Length = 1, Length = 1);
void dgesvd_(Flag jobu, Flag jobvt, Int m, Int n, double* a, Int lda, double* values, double* u,
             Int ldu, double* vt, Int ldvt, double* work, Int lwork, int& info, Length = 1,
             Length = 1);
}

}  // namespace talweg::lapack
