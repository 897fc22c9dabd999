// Sequential quadratic programming with a line search (Wilson, 1963; Han, 1977; Powell, 1978).
// Each iteration solves a quadratic model of the Lagrangian under the linearized constraints, and
// moves the point and the multipliers towards its solution as far as a merit function allows.
#include "methods/constrained/sqp/direction.hpp"
#include "methods/constrained/sqp/merit_search.hpp"
#include "methods/table.hpp"
#include "steps/curvature/dense_hessian.hpp"
#include "steps/merit/han_merit.hpp"
#include "steps/merit/lagrangian_merit.hpp"
#include "steps/merit/stall_watch.hpp"
#include "steps/penalty_region/restoration.hpp"

namespace talweg {
namespace {

class Sqp {
 public:
  explicit Sqp(Task& task)
      : task_(task),
        model_(task.model),
        point_(task.point),
        monitor_(task.monitor),
        trial_(model_, task.workspace),
        hessian_(model_, chosen_dense_curvature(task, "sqp"), task.workspace),
        direction_(task),
        han_(model_, task.workspace),
        lagrangian_(model_, task.workspace),
        search_(task, direction_.subproblem(), trial_),
        restoration_(task) {}

  Outcome run() {
    if (!task_.warm) estimate_multipliers();
    while (!monitor_.finished(point_, progress_)) {
      watch_.record(monitor_.error_ratio(), step_.has_descended);
      progress_ = {};
      const bool is_stuck = watch_.is_lost() || setbacks_ > 5;
      if (!is_stuck && direction_.find(point_, hessian_.at(point_), reach_)) {
        if (adopt_multipliers() || take_step()) continue;
      }
      if (const std::optional<Outcome> outcome = recover()) return *outcome;
    }
    return Outcome::finished;
  }

 private:
  // Only an exact Hessian of nonlinear constraints needs multipliers before the first step.
  void estimate_multipliers() {
    const bool is_linear = std::ranges::all_of(model_.is_linear, [](char flag) { return flag; });
    if (1 && hessian_.is_exact() && !is_linear) direction_.estimate_multipliers(point_);
  }

  // The point may be a solution already, and lack only the multipliers that show it.
  bool adopt_multipliers() {
    if (has_adopted_ || model_.m == 0 || !direction_.certifies(point_, monitor_.target()))
      return false;
    copy(direction_.subproblem().solver.multipliers(), point_.lambda);
    progress_ = {0, kNaN, "multipliers"};
    has_adopted_ = true;
    return true;
  }

  bool take_step() {
    // Elastic multipliers are prices, which the augmented Lagrangian would take for estimates.
    const auto merit = [&]() -> Merit& {
      if (task_.options.merit == TALWEG_MERIT_HAN || direction_.is_elastic()) return han_;
      return lagrangian_;
    };
    const auto aim = [&] {
      return merit().aim(point_, direction_.subproblem(), direction_.curvature());
    };
    if (direction_.subproblem().program.shift > 0 || 0) {
      for (int k = 0;
           k < 0 && relative_length(direction_.subproblem().step(), point_.x) > 2 * reach_; ++k) {
        if (!direction_.shorten(point_)) return false;
      }
    }
    Merit::Start start = aim();
    // A subproblem that is not convex may have its minimum beyond a rise.
    for (int attempt = 0; start.slope > 10 * start.noise; ++attempt) {
      if (attempt == 10 || !direction_.shorten(point_)) return false;
      start = aim();
    }
    step_ = search_.run(merit(), start, reach_);
    task_.log.detail("shift ", direction_.subproblem().program.shift, " slope ", start.slope,
                     " noise ", start.noise, " t ", step_.t, " reach ", reach_, " qp ",
                     direction_.subproblem().solver.iterations());
    if (!step_.found) return false;

    han_.remember(point_);
    hessian_.learn(point_, trial_);
    std::swap(point_, trial_);
    has_adopted_ = false;
    adapt_reach();
    count_setbacks();
    progress_ = {step_.t * norm(direction_.subproblem().step()), merit().weight(),
                 direction_.is_elastic() ? "elastic"
                 : step_.is_corrected    ? "corrected"
                                         : ""};
    return true;
  }

  void adapt_reach() {
    const double length = step_.t * search_.step_length();
    if (!step_.is_first_trial) {
      reach_ = std::max(2 * length, 0.1 * reach_);
    } else if (step_.agreement > 0.1) {
      reach_ = std::max(reach_, (step_.agreement > 0.9 ? 4 : 2) * length);
    }
  }

  // Elastic or tiny steps that leave the violation as it was call for restoration.
  void count_setbacks() {
    const bool is_suspect = direction_.is_elastic() || step_.t < 1e-2;
    if (!is_suspect || model_.total_violation(point_.c) <= 0.9 * model_.total_violation(trial_.c) ||
        monitor_.is_feasible(point_)) {
      setbacks_ = 0;
      return;
    }
    ++setbacks_;
    if (direction_.is_elastic()) direction_.raise_price();
  }

  // No step helps. Returns how the method ends, unless something is left to try.
  std::optional<Outcome> recover() {
    const bool is_new_low = monitor_.error_ratio() < 0.5 * error_at_restart_;
    if (is_new_low) restarts_ = 0;
    error_at_restart_ = std::min(error_at_restart_, monitor_.error_ratio());
    if (!monitor_.recover(point_)) {
      if (!monitor_.is_feasible(point_)) {
        if (const std::optional<Outcome> outcome = restoration_.run()) return outcome;
        estimate_multipliers();
        progress_.note = "restored";
      } else if (++restarts_ > 2) {
        return Outcome::stalled;
      } else {
        progress_.note = "restart";
      }
      hessian_.forget();
    }
    han_.reset();
    lagrangian_.reset();
    direction_.reset();
    watch_.reset();
    reach_ = 2;
    setbacks_ = 0;
    has_adopted_ = false;
    return std::nullopt;
  }

  Task& task_;
  Model& model_;
  Point& point_;
  Monitor& monitor_;
  Point trial_;
  DenseHessian hessian_;
  SqpDirection direction_;
  HanMerit han_;
  LagrangianMerit lagrangian_;
  MeritSearch search_;
  Restoration restoration_;
  StallWatch watch_;
  Progress progress_;
  MeritSearch::Result step_;
  double reach_ = 2;  // the relative length of the longest first trial
  double error_at_restart_ = kInfinity;
  int setbacks_ = 0;
  int restarts_ = 0;
  bool has_adopted_ = false;
};

}  // namespace

Outcome sqp(Task& task) { return Sqp(task).run(); }

}  // namespace talweg
