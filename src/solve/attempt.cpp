#include "solve/attempt.hpp"

#include "methods/table.hpp"

namespace talweg {
namespace {

Outcome run_method(Context& context, int algorithm, Point& point) {
  const MethodRow& row = method_row(algorithm);
  if (row.run == nullptr)
    fail(TALWEG_ERROR_UNSUPPORTED, algorithm_name(algorithm), " is not built");
  Point iterate = point;
  if ((row.traits & TALWEG_USES_DERIVATIVES) == 0) {
    iterate.gradient = iterate.jacobian = iterate.residual_jacobian = {};
  }
  Model& model = context.prepared.model();
  if (!model.space.any(model.n > 0)) {
    const bool passes = context.supervisor.finished(point, {});
    return passes ? Outcome::finished : Outcome::infeasible;
  }
  const Workspace::Scope scope(context.workspace);
  const Scaling& scaling = context.prepared.scaling();
  Task task{model, iterate, context.options, context.supervisor, context.workspace, context.log};
  task.scale = {scaling.objective, scaling.constraints};
  task.warm = context.warm;
  task.bound_multipliers = context.bound_multipliers;
  context.warm = false;
  const Outcome outcome = row.run(task);
  if (iterate.x.data() != point.x.data()) copy(iterate.x, point.x);
  copy(iterate.lambda, point.lambda);
  return outcome;
}

}  // namespace

Verdict attempt(Context& context, int algorithm, Point& point, std::int64_t patience) {
  const Options& options = context.options;
  Supervisor& supervisor = context.supervisor;
  Model& model = context.prepared.model();
  context.running = algorithm;
  supervisor.begin(patience);
  const Outcome outcome = run_method(context, algorithm, point);

  // Of the method's work only x and the multipliers are believed. The rest is the evaluator's.
  Verdict verdict{TALWEG_STALLED, algorithm, {kInfinity, kNaN, kInfinity, kInfinity}};
  if (supervisor.reason() == Supervisor::Reason::unbounded) {
    if (model.evaluate(point, Need::values)) verdict.status = TALWEG_UNBOUNDED;
    return verdict;
  }
  if (!model.evaluate(point, Need::both)) return verdict;
  Errors& errors = verdict.errors = supervisor.measure(point);
  if (errors.net() > options.tolerance) {
    errors = context.check.measure_with_rounding(point, context.workspace);
    // The report reads the derivatives from the cache, which those samples may have filled.
    if (!model.evaluate(point, Need::both)) return verdict;
  }

  if (errors.net() <= options.tolerance) {
    verdict.status = TALWEG_OK;
  } else if (outcome == Outcome::penalty_minimum) {
    verdict.status = TALWEG_PENALTY_MINIMUM;
  } else if (errors.net() <= options.acceptable_tolerance) {
    verdict.status = TALWEG_ACCEPTABLE;
  } else if (outcome == Outcome::infeasible && errors.net_violation > options.tolerance) {
    verdict.status = TALWEG_INFEASIBLE;
  }
  return verdict;
}

}  // namespace talweg
