#include "solve/solve.hpp"

#include <new>
#include <utility>

#include "methods/table.hpp"
#include "solve/automatic.hpp"
#include "solve/explanation.hpp"
#include "solve/supply_chain.hpp"
#include "solve/validation.hpp"

namespace talweg {
namespace {

// The lasting parts of a solve, and its last steps, which must also follow an interruption.
class Solve {
 public:
  Solve(Solver& solver, const Problem& problem, const Options& options, Supplier& supplier,
        const Limits& limits, FloatingPointMode& mode)
      : solver_(solver),
        problem_(problem),
        options_(options),
        limits_(limits),
        mode_(mode),
        log_(options.log_level, solver.log_callback.fn, solver.log_callback.user, mode),
        evaluator_(problem, options, supplier, limits, mode, solver.evaluator_workspace) {}

  Verdict run(ConstVector x, const WarmStart& warm_start);
  Verdict interrupted(int status) const;
  bool has_point() { return evaluator_.sampler().best().exists(); }
  void report(const Verdict& verdict, ConstVector start);

 private:
  void apply(const WarmStart& warm_start, Point& point);
  void report_multipliers(Point& point, Result& result);

  Solver& solver_;
  const Problem& problem_;
  const Options& options_;
  const Limits& limits_;
  FloatingPointMode& mode_;
  Log log_;
  Evaluator evaluator_;
  std::optional<PreparedProblem> prepared_;
  std::optional<FinalCheck> check_;
  std::optional<Supervisor> supervisor_;
  std::optional<Context> context_;
};

Verdict Solve::run(ConstVector x, const WarmStart& warm_start) {
  log_.summary("Talweg ", talweg_version(), ": ", problem_.n, " variables, ", problem_.m,
               " constraints", problem_.p > 0 ? text(", ", problem_.p, " residuals") : "");
  Workspace& lasting = solver_.evaluator_workspace;
  const bool uses_derivatives =
      (method_row(options_.algorithm).traits & TALWEG_USES_DERIVATIVES) != 0;
  PreparedProblem& prepared =
      prepared_.emplace(evaluator_, problem_, options_, x,
                        uses_derivatives ? Need::both : Need::values, log_, lasting);
  Point& point = prepared.start();
  if (!uses_derivatives) point.add_derivatives(prepared.model(), lasting);
  check_.emplace(prepared.model(), prepared.scaling(), prepared.magnitudes(), point.f,
                 options_.tolerance, options_.acceptable_tolerance, lasting);
  supervisor_.emplace(solver_, options_, prepared, *check_, evaluator_, limits_, mode_, log_,
                      lasting);
  context_.emplace(
      Context{options_, prepared, evaluator_, *check_, *supervisor_, solver_.workspace, log_});
  if (warm_start.given) apply(warm_start, point);

  if (options_.algorithm == TALWEG_ALGORITHM_AUTO) return solve_automatically(*context_, point);
  return attempt(*context_, options_.algorithm, point, kLargestInteger);
}

void Solve::apply(const WarmStart& warm_start, Point& point) {
  context_->warm = true;
  for (int j = 0; j < std::ssize(warm_start.lambda); ++j) {
    point.lambda[j] = warm_start.lambda[j] / prepared_->multiplier_ratio(j);
  }
  if (warm_start.z.empty()) return;
  const Vector z = solver_.evaluator_workspace.vector(prepared_->model().n);
  prepared_->bound_multipliers_from_user(warm_start.z, z);
  context_->bound_multipliers = z;
}

Verdict Solve::interrupted(int status) const {
  return {status, context_ ? context_->running : options_.algorithm, {}};
}

// Nothing here calls the user's functions: a stop means no further call.
void Solve::report(const Verdict& verdict, ConstVector start) {
  Result result;
  result.status = verdict.status;
  result.algorithm = verdict.algorithm;
  Workspace& workspace = solver_.workspace;
  workspace.clear();
  Point point(evaluator_, workspace);
  const BestPoint& best = evaluator_.sampler().best();
  const bool is_judged = verdict.status == TALWEG_PENALTY_MINIMUM ||
                         (verdict.status >= TALWEG_OK && verdict.status <= TALWEG_UNBOUNDED);
  if (is_judged) {
    const Point& judged = prepared_->start();
    prepared_->x_to_user(judged.x, point.x);
    point.f = judged.f / prepared_->scaling().objective;
    for (int j = 0; j < problem_.m; ++j)
      point.c[j] = judged.c[j] / prepared_->scaling().of_constraint(j);
  } else if (best.exists()) {
    copy(best.x(), point.x);
    point.f = best.f();
    copy(best.c(), point.c);
  } else {
    copy(start, point.x);
    evaluator_.project(point.x);
    point.f = kNaN;
    fill(kNaN, point.c);
  }
  result.x = point.x;
  result.c = point.c;
  result.f = problem_.maximize ? -point.f : point.f;
  result.violation = std::isnan(point.f) ? kNaN : relative_violation(evaluator_, point.c);

  if (supervisor_) {
    const ConstVector lambda = is_judged ? prepared_->start().lambda : supervisor_->multipliers();
    for (int j = 0; j < problem_.m; ++j)
      point.lambda[j] = lambda[j] * prepared_->multiplier_ratio(j);
    result.iterations = supervisor_->iterations();
    result.inner_iterations = supervisor_->inner_iterations();
  }
  report_multipliers(point, result);
  if (is_judged && !std::isnan(verdict.errors.kkt)) result.kkt_residual = verdict.errors.kkt;

  result.usage = evaluator_.sampler().usage();
  std::string message = explain(result, evaluator_, options_);
  log_.summary(message);
  if (!std::isnan(result.f)) log_.summary("Objective ", Digits{result.f, 12});
  result.own_seconds = limits_.seconds() - result.usage.callback_seconds;
  solver_.message.set(std::move(message));
  solver_.result = result;
}

// z takes up what it can of grad f + J^T lambda: all of it at the bound that its sign stands for,
// and none where no such bound is near.
void Solve::report_multipliers(Point& point, Result& result) {
  result.lambda = point.lambda;
  const Vector z = point.gradient;
  result.z = z;
  if (!evaluator_.recall_derivatives(point)) return fill(0, z);
  const double sign = problem_.maximize ? -1 : 1;
  const double unit = std::max(1.0, evaluator_.space.max_norm(point.gradient));
  evaluator_.lagrangian_gradient(point, sign, point.lambda, z);
  double error = 0;
  for (int i = 0; i < problem_.n; ++i) {
    const double x = point.x[i];
    const double room = sign * z[i] > 0 ? x - evaluator_.x_lower[i] : evaluator_.x_upper[i] - x;
    const double share = std::min(1.0, room / std::max(1.0, std::abs(x)));
    error = std::max(error, std::abs(z[i]) * share);
    z[i] = share < 1 ? -z[i] : 0;
  }
  for (int j = 0; j < problem_.m; ++j) {
    const double c = point.c[j];
    const double room =
        sign * point.lambda[j] > 0 ? evaluator_.c_upper[j] - c : c - evaluator_.c_lower[j];
    if (point.lambda[j] == 0 || evaluator_.is_equality(j)) continue;
    error = std::max(error,
                     std::abs(point.lambda[j]) * std::min(1.0, room / std::max(1.0, std::abs(c))));
  }
  result.kkt_residual = evaluator_.space.max(error) / unit;
}

void validate_warm_start(const WarmStart& warm_start, const Problem& problem) {
  if (!warm_start.lambda.empty() && std::ssize(warm_start.lambda) != problem.m) {
    fail(TALWEG_ERROR_ARGUMENT, "the warm start has ", warm_start.lambda.size(),
         " constraint multipliers, but the problem has ", problem.m, " constraints");
  }
  if (!warm_start.z.empty() && std::ssize(warm_start.z) != problem.n) {
    fail(TALWEG_ERROR_ARGUMENT, "the warm start has ", warm_start.z.size(),
         " bound multipliers, but the problem has ", problem.n, " variables");
  }
}

void solve_and_report(Solver& solver, const Problem& problem, const Options& options,
                      SupplyChain& chain, const Limits& limits, ConstVector x,
                      FloatingPointMode& mode) {
  const WarmStart warm_start = std::exchange(solver.warm_start, {});
  validate_problem(problem, chain.supplier().supplied(), x);
  validate_warm_start(warm_start, problem);
  validate_algorithm(problem, options.algorithm);
  chain.complete();

  Solve solve(solver, problem, options, chain.supplier(), limits, mode);
  Verdict verdict;
  try {
    try {
      verdict = solve.run(x, warm_start);
    } catch (const Interruption& interruption) {
      verdict = solve.interrupted(interruption.status);
    }
    chain.check();
  } catch (const Error& error) {
    if (error.status == TALWEG_ERROR_IO && solve.has_point()) {
      solve.report(solve.interrupted(error.status), x);
    }
    throw;
  }
  solve.report(verdict, x);
}

}  // namespace

int solve(Solver& solver, const Problem& problem, Vector x, FloatingPointMode& mode) {
  const Options options = solver.settings.options();
  Limits limits(options.max_seconds, solver.stop_requested);
  solver.result = {};
  solver.workspace.clear();
  solver.evaluator_workspace.clear();

  SupplyChain chain(solver, problem, options, limits, mode);
  chain.join_team();
  try {
    solve_and_report(solver, problem, options, chain, limits, x, mode);
    chain.part(TALWEG_OK);
  } catch (const Error& error) {
    if (solver.result.status != error.status) solver.result = {};
    chain.part(error.status);
    throw;
  } catch (const std::bad_alloc&) {
    chain.part(TALWEG_ERROR_MEMORY);
    throw;
  } catch (...) {
    chain.part(TALWEG_ERROR_INTERNAL);
    throw;
  }
  copy(solver.result.x, x);
  return solver.result.status;
}

}  // namespace talweg
