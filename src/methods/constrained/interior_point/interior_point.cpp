// The primal-dual interior-point method with a filter line search (Waechter and Biegler, 2006).
#include <optional>

#include "methods/constrained/interior_point/barrier_weight.hpp"
#include "methods/constrained/interior_point/filter_search.hpp"
#include "methods/constrained/interior_point/restoration.hpp"
#include "methods/constrained/interior_point/start.hpp"
#include "methods/table.hpp"

namespace talweg {
namespace interior {
namespace {

class InteriorPoint {
 public:
  explicit InteriorPoint(Task& task)
      : task_(task),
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
        if (is_idle() && !get_unstuck()) return Outcome::stalled;
      } else if (weight_.is_free() && TUNE(RETRY, 1)) {
        weight_.hold(iterate_);
      } else if (needs_restoration()) {
        if (const std::optional<Outcome> outcome = restore()) return *outcome;
      } else if (!get_unstuck()) {
        return Outcome::stalled;
      }
    }
  }

 private:
  bool find_step() {
    curvature_.prepare(iterate_.point);
    return system_.factor(iterate_, weight_.value(), least_shift_) &&
           weight_.choose_step(iterate_, system_, step_);
  }

  bool take_step() {
    if (!find_step()) return false;
    search_.refer_to(iterate_, step_, weight_.value());
    if (shortened_ >= TUNE(WATCH, 10) && watch()) return true;
    last_ = search_.search(iterate_, step_, next_);
    if (last_.length == 0) return false;
    shortened_ = last_.rejections > 0 ? shortened_ + 1 : 0;
    accept();
    return true;
  }

  void accept() {
    curvature_.learn(iterate_.point, next_.point);
    std::swap(iterate_, next_);
    if (system_.is_regularized() &&
        max_norm(iterate_.point.lambda) >
            TUNE(LRESET, 1e300) * std::max(1.0, max_norm(next_.point.lambda)))
      system_.estimate_multipliers(iterate_);
  }

  // The watchdog of Chamberlain, Powell, Lemarechal and Pedersen (1982): after many shortened
  // steps, take a few full ones on trust, and go back unless they end at an acceptable point.
  bool watch() {
    shortened_ = 0;
    if (!anchor_) anchor_ = problem_.new_iterate();
    anchor_->assign(iterate_);
    const double length = step_.primal_limit;
    for (int k = 0; k < TUNE(WATCHN, 3) && search_.leap(iterate_, step_, next_); ++k) {
      accept();
      if (search_.admit(iterate_, length)) {
        last_ = {length};
        shortened_ = TUNE(WATCHON, 0) * TUNE(WATCH, 10);
        return true;
      }
      task_.monitor.count_inner_iteration();
      if (k + 1 >= TUNE(WATCHN, 3)) break;
      curvature_.prepare(iterate_.point);
      if (!system_.factor(iterate_, weight_.value(), 0)) break;
      system_.aim(iterate_, weight_.value());
      if (!system_.solve(iterate_, iterate_.residual, step_)) break;
    }
    shortened_ = -TUNE(WATCHOFF, 0);
    std::swap(iterate_, *anchor_);
    return take_step();
  }

  bool finished() {
    const double moved = last_.length * max_norm(step_.w.first(problem_.model.n));
    task_.log.detail("shift ", system_.shift(), ", length ", last_.length, " of ",
                     step_.primal_limit, ", dual ", step_.dual_limit, ", rejected ",
                     last_.rejections, weight_.is_free() ? " free" : " held", " theta ",
                     iterate_.violation, " lam ", max_norm(iterate_.point.lambda),
                     system_.is_regularized() ? " reg" : "");
    const bool done = task_.monitor.finished(iterate_.point, {moved, weight_.value()});
    if (task_.monitor.refreshed()) search_.reset();
    return done;
  }

  // Whether the last few steps changed nothing but rounding errors.
  bool is_idle() {
    const double error = task_.monitor.error_ratio();
    const bool is_better = error < 0.9 * least_error_;
    if (error < 0.5 * least_error_) setbacks_ = 0;
    if (is_better) least_error_ = error;
    idle_ = last_.is_noise && !is_better ? idle_ + 1 : 0;
    return idle_ >= 3;
  }

  bool needs_restoration() {
    return iterate_.violation > problem_.violation_noise(iterate_) &&
           !task_.monitor.is_feasible(iterate_.point) && restorations_ < 100;
  }

  // Tries what is left at a point where no step helps.
  bool get_unstuck() {
    task_.log.detail("no step helps");
    idle_ = 0;
    search_.reset();
    if (task_.monitor.recover(iterate_.point) || curvature_.improve()) return true;
    if (++setbacks_ > 8) return false;
    return weight_.force_down() || setbacks_ < 2;
  }

  // Returns nothing if the iteration can go on.
  std::optional<Outcome> restore() {
    ++restorations_;
    search_.forbid_reference();
    const double goal =
        std::max(0.01, TUNE(RGOAL, 0.9) * std::pow(TUNE(RGOALP, 0.5), restorations_ - 1)) *
        iterate_.violation;
    Restoration restoration(problem_, system_, curvature_, iterate_);
    while (iterate_.violation > goal || !search_.filter_accepts(iterate_)) {
      if (!restoration.advance(iterate_, step_, next_)) {
        if (task_.monitor.is_feasible(iterate_.point)) break;
        if (task_.monitor.recover(iterate_.point)) continue;
        return iterate_.violation > 1e3 * problem_.violation_noise(iterate_) ? Outcome::infeasible
                                                                             : Outcome::stalled;
      }
      const Progress progress{max_norm(step_.w), restoration.weight(), "restoration"};
      if (task_.monitor.finished(iterate_.point, progress)) return Outcome::finished;
      if (task_.monitor.is_feasible(iterate_.point)) break;
    }
    if (!search_.filter_accepts(iterate_)) search_.reset();
    if (TUNE(RMU, 0) > 0)
      weight_.begin(std::max(weight_.value(), std::min(0.1, TUNE(RMU, 0) * iterate_.violation)));
    for (int k = 0; k < problem_.bound_count(); ++k) {
      iterate_.z[k] = std::min(weight_.value() / iterate_.gap[k], TUNE(RZ, 1e3));
    }
    fill(0, iterate_.point.lambda);
    problem_.align_multipliers(iterate_);
    system_.estimate_multipliers(iterate_);
    if (TUNE(RFORGET, 1)) curvature_.forget();
    shortened_ = 0;
    return std::nullopt;
  }

  Task& task_;
  BarrierProblem problem_;
  LagrangianCurvature curvature_;
  NewtonSystem system_;
  BarrierWeight weight_;
  FilterSearch search_;
  Iterate iterate_, next_;
  std::optional<Iterate> anchor_;
  Step step_;
  FilterSearch::Result last_;
  double least_shift_ = 0;
  double least_error_ = kInfinity;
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
