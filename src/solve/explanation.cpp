#include "solve/explanation.hpp"

#include "support/options/catalog.hpp"
#include "support/status.hpp"

namespace talweg {
namespace {

constexpr int kMostNamed = 8;

// A constraint that holds may still be part of the conflict, which its multiplier shows.
std::string conflicting_constraints(const Result& result, const Shape& shape, double tolerance) {
  std::string violated, binding;
  int violated_count = 0, binding_count = 0;
  for (int j = 0; j < shape.m; ++j) {
    const double c = result.c[j];
    const double margin = tolerance * std::min(1.0, result.violation) * std::max(1.0, std::abs(c));
    const double excess = std::abs(shape.excess(j, c));
    if (excess > margin) {
      if (++violated_count > kMostNamed) continue;
      violated += text(violated.empty() ? "" : ", ", "c[", j, "] by ", excess);
    } else if (std::min(c - shape.c_lower[j], shape.c_upper[j] - c) <= std::sqrt(tolerance)) {
      if (++binding_count <= kMostNamed) binding += text(binding.empty() ? "" : ", ", "c[", j, "]");
    }
  }
  if (violated_count > kMostNamed) violated += text(" and ", violated_count - kMostNamed, " more");
  if (binding_count > kMostNamed) binding += text(" and ", binding_count - kMostNamed, " more");
  return text("Violated: ", violated, binding.empty() ? "" : ". At their bounds: ", binding, ".");
}

std::string advice(const Result& result, const Evaluator& evaluator, const Options& options) {
  switch (result.status) {
    case TALWEG_ACCEPTABLE:
      return text("No further progress is possible; x meets acceptable_tolerance=",
                  options.acceptable_tolerance, " but not tolerance=", options.tolerance, ".");
    case TALWEG_INFEASIBLE:
      return text("The violation has a local minimum here. ",
                  conflicting_constraints(result, evaluator, options.tolerance),
                  " Check these constraints and the bounds, or try another start.");
    case TALWEG_UNBOUNDED:
      return "The objective improves without limit at feasible points. Look for a missing bound "
             "or constraint, or a wrong sign.";
    case TALWEG_ITERATION_LIMIT:
      return text("Raise max_iterations=", options.max_iterations, ", or solve again from x.");
    case TALWEG_EVALUATION_LIMIT:
      return text("Raise max_evaluations=", options.max_evaluations, ", or solve again from x.");
    case TALWEG_TIME_LIMIT:
      return text("Raise max_seconds=", options.max_seconds, ", or solve again from x.");
    case TALWEG_STOPPED:
      return "The solve was asked to stop; x is the best point so far.";
    case TALWEG_PENALTY_MINIMUM:
      return "x minimizes the quadratic penalty function at its fixed or capped weight, so the "
             "constraints hold only softly.";
    default:
      if (evaluator.noise().is_noisy()) {
        return text("No step makes progress through noise of ",
                    Digits{evaluator.noise().precision(), 1},
                    " in the values. x may be as good as that allows.");
      }
      return text("No step makes progress, and x is no optimum. ",
                  evaluator.supplied.first_derivatives
                      ? "Look for kinks and bad scaling with diagnose=on"
                      : "Supply derivatives, or state the values' function_precision",
                  options.algorithm == TALWEG_ALGORITHM_AUTO ? ", or try another start."
                                                             : ", or try algorithm=auto.");
  }
}

}  // namespace

std::string explain(const Result& result, const Evaluator& evaluator, const Options& options,
                    const char* blamed) {
  std::string out;
  out.reserve(160);
  const auto add = [&](const auto&... parts) { (append(out, parts), ...); };
  add(status_name(result.status), ": ", algorithm_name(result.algorithm),
      result.status == TALWEG_OK ? " found an optimum in " : " ended after ", result.iterations,
      result.iterations == 1 ? " iteration and " : " iterations and ", result.usage.points,
      result.usage.points == 1 ? " evaluation" : " evaluations");
  if (result.status != TALWEG_OK) {
    if (result.violation > 0) add(", with a violation of ", Digits{result.violation, 2});
    if (result.kkt_residual > 0) add(", at a KKT residual of ", Digits{result.kkt_residual, 2});
    add(". ", blamed == nullptr
                  ? advice(result, evaluator, options)
                  : text("The likely cause is ", blamed,
                         ", which disagrees with differences of the values here, unless x lies on "
                         "a kink or a singularity. diagnose=on names the wrong entries."));
    if (result.usage.failures > 0) add(" Failed evaluations: ", result.usage.failures, ".");
    return out;
  }
  add(".");
  if (const double reached = std::max(result.kkt_residual, result.violation);
      reached > options.tolerance) {
    add(evaluator.noise().is_noisy()
            ? text(" Noise of ", Digits{evaluator.noise().precision(), 1}, " in the values")
        : evaluator.supplied.first_derivatives ? " Rounding"
                                               : " The error of differences",
        " allowed an accuracy of only ", Digits{reached, 2}, ".");
  }
  return out;
}

}  // namespace talweg
