// The table of methods. A method is one file that defines a function of this list, and one row in
// table.cpp.
#pragma once

#include "steps/task.hpp"

namespace talweg {

#ifndef TALWEG_METHOD
#define TALWEG_METHOD
#endif
TALWEG_METHOD Outcome gradient_descent(Task& task);
TALWEG_METHOD Outcome conjugate_gradient(Task& task);
TALWEG_METHOD Outcome quasi_newton(Task& task);
TALWEG_METHOD Outcome lbfgs(Task& task);
TALWEG_METHOD Outcome newton(Task& task);
TALWEG_METHOD Outcome newton_cg(Task& task);
TALWEG_METHOD Outcome trust_region(Task& task);
TALWEG_METHOD Outcome gauss_newton(Task& task);
TALWEG_METHOD Outcome levenberg_marquardt(Task& task);
TALWEG_METHOD Outcome structured_quasi_newton(Task& task);
TALWEG_METHOD Outcome sqp(Task& task);
TALWEG_METHOD Outcome interior_point(Task& task);
TALWEG_METHOD Outcome augmented_lagrangian(Task& task);
TALWEG_METHOD Outcome quadratic_penalty(Task& task);
TALWEG_METHOD Outcome exact_penalty(Task& task);
TALWEG_METHOD Outcome barrier(Task& task);
TALWEG_METHOD Outcome slp(Task& task);
TALWEG_METHOD Outcome grg(Task& task);
TALWEG_METHOD Outcome projected_lagrangian(Task& task);
TALWEG_METHOD Outcome inexact_restoration(Task& task);

struct MethodRow {
  Method run;
  int traits;  // TALWEG_TAKES_CONSTRAINTS and the like
  const char* help;
};

// By TALWEG_ALGORITHM_ constant. The row of auto has no function.
const MethodRow& method_row(int algorithm);

// The most variables plus constraints that a method takes into dense matrices.
inline constexpr int kDenseLimit = 5000;

// Throws ERROR_UNSUPPORTED, naming an algorithm that fits, if the model is over that limit. The
// solve calls it for methods that are always dense; a method calls it for its dense variants.
void require_dense_size(const Shape& shape, const char* what);

}  // namespace talweg
