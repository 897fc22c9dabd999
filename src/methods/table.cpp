#define TALWEG_METHOD [[gnu::weak, gnu::visibility("hidden")]]
#include "methods/table.hpp"

#include "support/error.hpp"

namespace talweg {
namespace {

constexpr int kConstraints = TALWEG_TAKES_CONSTRAINTS;
constexpr int kLarge = TALWEG_TAKES_LARGE_PROBLEMS;
constexpr int kSplit = TALWEG_TAKES_SPLIT_VARIABLES;
constexpr int kResiduals = TALWEG_NEEDS_RESIDUALS;
constexpr int kFirst = TALWEG_USES_DERIVATIVES;
constexpr int kSecond = TALWEG_USES_DERIVATIVES | TALWEG_USES_HESSIAN;

// In the order of the constants, whose names are the choices of the option `algorithm`.
const MethodRow kMethods[] = {
    {nullptr, kSecond | kConstraints | kLarge | kSplit,
     "Chooses from the problem's structure, and goes on with another method when one fails."},
    {gradient_descent, kFirst | kLarge | kSplit, "Steepest descent, plain or preconditioned."},
    {conjugate_gradient, kFirst | kLarge | kSplit, "Nonlinear conjugate gradients."},
    {quasi_newton, kFirst, "Dense secant updates, BFGS by default, with a line search."},
    {lbfgs, kFirst | kLarge | kSplit, "Limited-memory BFGS."},
    {newton, kSecond | kLarge, "Newton's method with a modified factorization and a line search."},
    {newton_cg, kSecond | kLarge | kSplit, "Truncated Newton, from Hessian products."},
    {trust_region, kSecond | kLarge, "A quadratic model, minimized within an adaptive radius."},
    {gauss_newton, kFirst | kLarge | kResiduals, "Linearized least squares with a line search."},
    {levenberg_marquardt, kFirst | kLarge | kResiduals, "Damped linearized least squares."},
    {structured_quasi_newton, kFirst | kResiduals,
     "Gauss-Newton with a secant model of the second-order term, for large residuals."},
    {sqp, kSecond | kConstraints, "Sequential quadratic programming with a line search."},
    {interior_point, kSecond | kConstraints | kLarge,
     "A primal-dual barrier method with a filter line search and a sparse factorization."},
    {augmented_lagrangian, kSecond | kConstraints | kLarge,
     "The method of multipliers. It factors nothing."},
    {quadratic_penalty, kSecond | kConstraints | kLarge,
     "A growing weight on the squared violation, for soft or inconsistent constraints."},
    {exact_penalty, kSecond | kConstraints,
     "The l1 penalty function, by sequential l1 quadratic programs, for degenerate models."},
    {barrier, kSecond | kConstraints | kLarge,
     "The primal logarithmic barrier. Once strictly inside the inequalities, it stays there."},
    {slp, kFirst | kConstraints, "Successive linear programs, for optima at vertices."},
    {grg, kSecond | kConstraints,
     "The generalized reduced gradient. Once feasible, every iterate is feasible."},
    {projected_lagrangian, kSecond | kConstraints,
     "Linearly constrained subproblems, for models with mostly linear constraints."},
    {inexact_restoration, kConstraints,
     "A derivative-free filter method on interpolation models, for noisy or failing functions."},
};

}  // namespace

const MethodRow& method_row(int algorithm) { return kMethods[algorithm]; }

void require_dense_size(const Shape& shape, const char* what) {
  if (Index{shape.n} + shape.m <= kDenseLimit) return;
  fail(TALWEG_ERROR_UNSUPPORTED, what, " uses dense matrices and takes at most ", kDenseLimit,
       " variables and constraints; this problem has ", Index{shape.n} + shape.m,
       ". Use algorithm=", shape.m > 0 ? "interior_point" : "lbfgs");
}

}  // namespace talweg
