#include "steps/trust_region/truncated_cg.hpp"

namespace talweg {
namespace {

// The loops are bound by memory traffic, so each does all that it can in one pass.

// sums = d^T H d, s^T d, d^T d
TALWEG_WIDE void measure(ConstVector s, ConstVector d, ConstVector hd, double* sums) {
  double dhd = 0, sd = 0, dd = 0;
#pragma omp simd reduction(+ : dhd, sd, dd)
  for (Index i = 0; i < d.size(); ++i) {
    dhd += d[i] * hd[i];
    sd += s[i] * d[i];
    dd += d[i] * d[i];
  }
  sums[0] = dhd;
  sums[1] = sd;
  sums[2] = dd;
}

// s += t d and r += t H d. Returns r^T r, weighted if there are weights.
TALWEG_WIDE double move(double t, ConstVector d, ConstVector hd, ConstVector weights, Vector s,
                        Vector r) {
  double sum = 0;
  if (weights.empty()) {
#pragma omp simd reduction(+ : sum)
    for (Index i = 0; i < d.size(); ++i) {
      s[i] += t * d[i];
      r[i] += t * hd[i];
      sum += r[i] * r[i];
    }
    return sum;
  }
#pragma omp simd reduction(+ : sum)
  for (Index i = 0; i < d.size(); ++i) {
    s[i] += t * d[i];
    r[i] += t * hd[i];
    sum += weights[i] * r[i] * r[i];
  }
  return sum;
}

// d = beta d - z, with z weighted if there are weights.
TALWEG_WIDE void conjugate(double beta, ConstVector z, ConstVector weights, Vector d) {
  if (weights.empty()) {
#pragma omp simd
    for (Index i = 0; i < d.size(); ++i) d[i] = beta * d[i] - z[i];
    return;
  }
#pragma omp simd
  for (Index i = 0; i < d.size(); ++i) d[i] = beta * d[i] - weights[i] * z[i];
}

}  // namespace

double distance_to_boundary(double ss, double sd, double dd, double radius) {
  const double room = std::max(0.0, square(radius) - ss);
  const double along = sd / std::sqrt(dd);
  const double root = std::sqrt(square(along) + room);
  return (along > 0 ? room / (along + root) : root - along) / std::sqrt(dd);
}

TruncatedCg::TruncatedCg(int n, Space space, Workspace& workspace)
    : space_(space),
      residual_(workspace.uninitialized<double>(n)),
      direction_(workspace.uninitialized<double>(n)),
      product_(workspace.uninitialized<double>(n)) {}

// Leaves M r in product_, and returns r^T M r, or NaN.
double TruncatedCg::precondition(const Settings& settings) {
  return settings.preconditioner->apply(residual_, product_) ? space_.dot(residual_, product_)
                                                             : kNaN;
}

// Moves along the direction, and returns the new r^T M r.
double TruncatedCg::advance(double t, const Settings& settings, Vector step) {
  const double local = move(t, direction_, product_, settings.diagonal, step, residual_);
  return settings.preconditioner != nullptr ? precondition(settings) : space_.sum(local);
}

TruncatedCg::Result TruncatedCg::extend(LinearOperator& hessian, ConstVector gradient,
                                        const Settings& settings, Vector step) {
  const ConstVector z = settings.preconditioner != nullptr ? product_ : residual_;
  copy(gradient, residual_);
  fill(0, direction_);
  Result result;
  if (settings.preconditioner != nullptr && !settings.preconditioner->apply(residual_, product_)) {
    result.ending = Ending::failed;
  } else {
    conjugate(0, z, settings.diagonal, direction_);
  }
  double start[] = {-dot(residual_, direction_), dot(step, step)};
  space_.reduce(2, {start, 2});
  auto [rz, ss] = start;
  const double small_enough = square(settings.tolerance) * rz;

  while (result.ending == Ending::converged && rz > small_enough) {
    if (result.iterations == settings.max_iterations) {
      result.ending = Ending::iteration_limit;
      break;
    }
    ++result.iterations;
    double sums[] = {kNaN, kNaN, kNaN};
    if (hessian.apply(direction_, product_)) {
      measure(step, direction_, product_, sums);
      space_.reduce(3, {sums, 3});
    }
    const auto [dhd, sd, dd] = sums;
    if (!std::isfinite(dhd + dd) || dd == 0) {
      result.ending = Ending::failed;
      break;
    }
    result.curvature = dhd / dd;

    double t = rz / dhd;
    if (dhd <= 0 || t == kInfinity) {
      result.ending = Ending::negative_curvature;
      if (settings.radius == kInfinity) break;
    } else if (ss + t * (2 * sd + t * dd) > square(settings.radius)) {
      result.ending = Ending::boundary;
    }
    if (result.ending != Ending::converged) t = distance_to_boundary(ss, sd, dd, settings.radius);
    result.decrease += t * (rz - t * dhd / 2);
    ss += t * (2 * sd + t * dd);
    if (result.ending != Ending::converged) {
      move(t, direction_, product_, {}, step, residual_);
      break;
    }

    const double next_rz = advance(t, settings, step);
    if (next_rz > small_enough) conjugate(next_rz / rz, z, settings.diagonal, direction_);
    rz = next_rz;
  }
  if (!std::isfinite(rz)) result.ending = Ending::failed;
  result.length = std::sqrt(std::max(ss, 0.0));
  return result;
}

}  // namespace talweg
