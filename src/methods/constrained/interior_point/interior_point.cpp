// The primal-dual interior-point method with a filter line search (Waechter and Biegler, 2006).
#include <optional>
#include <utility>

#include "methods/constrained/interior_point/barrier_weight.hpp"
#include "methods/constrained/interior_point/filter_search.hpp"
#include "methods/constrained/interior_point/restoration.hpp"
#include "methods/constrained/interior_point/start.hpp"
#include "methods/table.hpp"

namespace talweg {
namespace interior {
namespace {

// The watchdog wakes after this many shortened steps in a row, and trusts this many full ones.
constexpr int kShortenedSteps = 5;
constexpr int kTrustedSteps = 3;
constexpr int kMostRestorations = 100;
constexpr int kMostLingering = 100;
constexpr int kMostSetbacks = 8;
constexpr double kLooseSlack = 1e-4;
// More weakly active bounds than this lie along a continuum, which no few steps can settle.
constexpr int kMostWeakBounds = 10;
constexpr int kMostSharpeningSteps = 6;

class InteriorPoint {
 public:
  explicit InteriorPoint(Task& task)
      : task_(task),
        monitor_(task.monitor),
        problem_(task),
        curvature_(task),
        system_(problem_, curvature_, task),
        weight_(problem_, task),
        search_(problem_, system_, task.workspace),
        iterate_(problem_.new_iterate(task.point)),
        next_(problem_.new_iterate()),
        step_(problem_.new_step()) {}
  InteriorPoint(const InteriorPoint&) = delete;
  InteriorPoint& operator=(const InteriorPoint&) = delete;
  ~InteriorPoint() { task_.point = iterate_.point; }

  Outcome run() {
    weight_.begin(start_inside(problem_, task_, iterate_, next_));
    if (!task_.warm) system_.estimate_multipliers(iterate_);
    search_.begin(iterate_);
    while (true) {
      if (take_step()) {
        if (finished()) return Outcome::finished;
        if (monitor_.error_ratio() <= 1) return sharpen();
        if (is_idle() && !get_unstuck()) return Outcome::stalled;
        if (multipliers_diverge()) {
          reset_multipliers();
        } else if (!violation_lingers()) {
          continue;
        }
        if (!needs_restoration()) continue;
      } else if (weight_.is_free()) {
        weight_.hold(iterate_);
        continue;
      }
      if (needs_restoration()) {
        if (const std::optional<Outcome> outcome = restore()) return *outcome;
      } else if (!get_unstuck()) {
        return Outcome::stalled;
      }
    }
  }

 private:
  bool take_step() {
    if (!factor() || !weight_.choose_step(iterate_, system_, step_)) return false;
    search_.refer_to(iterate_, step_, weight_.value());
    if (shortened_ >= kShortenedSteps) return take_steps_on_trust() || take_step();
    last_ = search_.search(iterate_, step_, next_);
    if (last_.length == 0) return false;
    shortened_ = last_.rejections > 0 ? shortened_ + 1 : 0;
    accept();
    return true;
  }

  bool factor() {
    curvature_.prepare(iterate_.point);
    return system_.factor(iterate_, weight_.value());
  }

  void accept() {
    curvature_.learn(iterate_.point, next_.point);
    std::swap(iterate_, next_);
  }

  Iterate& drop_anchor() {
    if (!anchor_) anchor_ = problem_.new_iterate();
    anchor_->assign(iterate_);
    return *anchor_;
  }

  bool finished(bool may_sharpen = true) {
    task_.log.detail("length ", last_.length, " of ", step_.primal_limit, ", for z ",
                     step_.dual_limit, "; shift ", system_.shift(), "; largest multiplier ",
                     max_norm(iterate_.point.lambda), weight_.is_free() ? "; adaptive" : "");
    const int weak = problem_.count_weak_bounds(iterate_);
    const bool done = monitor_.finished(
        iterate_.point, {.step = last_.length * max_norm(step_.w.first(problem_.model.n)),
                         .parameter = weight_.value(),
                         .settled = !may_sharpen || weak == 0 || weak > kMostWeakBounds,
                         .convex = may_sharpen && weak == 0 && system_.is_newton()});
    if (monitor_.refreshed()) search_.reset();
    return done;
  }

  // The watchdog of Chamberlain, Powell, Lemarechal and Pedersen (1982): take a few full steps,
  // and go back unless they reach an acceptable point.
  bool take_steps_on_trust() {
    shortened_ = 0;
    Iterate& anchor = drop_anchor();
    last_ = {step_.primal_limit};
    for (int k = 1; search_.leap(iterate_, step_, next_); ++k) {
      accept();
      if (search_.admit(iterate_, last_.length)) return true;
      monitor_.count_inner_iteration();
      if (k == kTrustedSteps || !factor() || !system_.solve(iterate_, weight_.value(), step_))
        break;
    }
    shortened_ = -kShortenedSteps;
    std::swap(iterate_, anchor);
    return false;
  }

  // The iterate passes, but weakly active bounds hold it off the solution by the root of mu.
  Outcome sharpen() {
    Iterate& passing = drop_anchor();
    for (int k = 0; k < kMostSharpeningSteps; ++k) {
      if (!factor() || !system_.close_weak_bounds(iterate_, step_)) break;
      if (!search_.leap(iterate_, step_, next_)) break;
      accept();
      last_ = {step_.primal_limit};
      if (finished()) return Outcome::finished;
      if (monitor_.error_ratio() <= 1) passing.assign(iterate_);
    }
    std::swap(iterate_, passing);
    return finished(false) ? Outcome::finished : Outcome::stalled;
  }

  // Whether the last few steps changed nothing but rounding errors.
  bool is_idle() {
    const double error = monitor_.error_ratio();
    const bool is_better = error < 0.9 * least_error_;
    if (error < 0.5 * least_error_) setbacks_ = 0;
    if (is_better) least_error_ = error;
    idle_ = last_.is_noise && !is_better ? idle_ + 1 : 0;
    return idle_ >= 3;
  }

  // Tries what is left at a point where no step helps.
  bool get_unstuck() {
    task_.log.detail("no step helps");
    idle_ = 0;
    search_.reset();
    if (monitor_.recover(iterate_.point) || curvature_.improve()) return true;
    if (++setbacks_ > kMostSetbacks) return false;
    return weight_.force_down() || setbacks_ == 1;
  }

  // Nearly dependent constraints give huge multipliers, and so a Hessian that makes them larger
  // still. The limit grows each time, since some problems do need them.
  bool multipliers_diverge() {
    const double gradient = std::max(1.0, max_norm(iterate_.point.gradient));
    if (max_norm(iterate_.point.lambda) <= largest_multiplier_ * gradient) return false;
    largest_multiplier_ *= 10;
    system_.stay_soft();
    if (weight_.is_free()) weight_.hold(iterate_);
    return true;
  }

  // On inconsistent constraints, the filter can go on accepting steps that lead nowhere.
  bool violation_lingers() {
    if (restorations_ == 0) return false;
    if (iterate_.violation < 0.9 * least_violation_) {
      least_violation_ = iterate_.violation;
      lingering_ = 0;
    }
    return least_violation_ > kLooseSlack && iterate_.violation < 10 * least_violation_ &&
           ++lingering_ > kMostLingering;
  }

  void reset_multipliers() {
    for (int k = 0; k < problem_.bound_count(); ++k) {
      iterate_.z[k] = std::min(weight_.value() / iterate_.gap[k], kLargestEstimate);
    }
    problem_.align_multipliers(iterate_);
    system_.estimate_multipliers(iterate_);
    curvature_.forget();
    shortened_ = 0;
  }

  // Feasible constraints may still be far from their slacks.
  bool is_feasible() const {
    return iterate_.violation < kLooseSlack && monitor_.is_feasible(iterate_.point);
  }

  bool needs_restoration() const {
    return restorations_ < kMostRestorations && !is_feasible() &&
           iterate_.violation > problem_.violation_noise(iterate_);
  }

  // Lowers the violation, by more each time, and until the filter accepts the iterate. Returns
  // nothing if the iteration can then go on.
  std::optional<Outcome> restore() {
    double goal = std::max(0.01, std::ldexp(0.9, -restorations_++)) * iterate_.violation;
    if (std::exchange(lingering_, 0) > kMostLingering) goal = std::min(goal, least_violation_ / 2);
    search_.forbid(iterate_);
    Restoration restoration(problem_, system_, curvature_, iterate_);
    while (!is_feasible() && (iterate_.violation > goal || !search_.filter_accepts(iterate_))) {
      if (restoration.advance(iterate_, step_, next_)) {
        const Progress progress{max_norm(step_.w), restoration.weight(), "restoration"};
        if (monitor_.finished(iterate_.point, progress)) return Outcome::finished;
      } else if (monitor_.is_feasible(iterate_.point)) {
        break;
      } else if (!monitor_.recover(iterate_.point)) {
        return restoration.is_stationary(iterate_, step_, next_) ? Outcome::infeasible
                                                                 : Outcome::stalled;
      }
    }
    if (!search_.filter_accepts(iterate_)) search_.reset();
    reset_multipliers();
    return std::nullopt;
  }

  Task& task_;
  Monitor& monitor_;
  BarrierProblem problem_;
  LagrangianCurvature curvature_;
  NewtonSystem system_;
  BarrierWeight weight_;
  FilterSearch search_;
  Iterate iterate_, next_;
  std::optional<Iterate> anchor_;
  Step step_;
  FilterSearch::Result last_;
  double largest_multiplier_ = 1e10;  // over the gradient
  double least_error_ = kInfinity;
  double least_violation_ = kInfinity;  // since the first restoration
  int lingering_ = 0;
  int shortened_ = 0;
  int idle_ = 0;
  int setbacks_ = 0;
  int restorations_ = 0;
};

}  // namespace
}  // namespace interior

Outcome interior_point(Task& task) {
  if (task.monitor.finished(task.point)) return Outcome::finished;
  return interior::InteriorPoint(task).run();
}

}  // namespace talweg
