#include "methods/constrained/sqp/merit_search.hpp"

namespace talweg {
namespace {

constexpr LineSearchRule kArmijo{.kind = TALWEG_LINE_SEARCH_ARMIJO};

}  // namespace

MeritSearch::MeritSearch(Task& task, Subproblem& subproblem, Point& trial)
    : model_(task.model),
      point_(task.point),
      subproblem_(subproblem),
      trial_(trial),
      step_(task.workspace.uninitialized<double>(model_.n)),
      multipliers_(task.workspace.uninitialized<double>(model_.m)),
      linear_c_(task.workspace.uninitialized<double>(model_.m)) {}

MeritSearch::Result MeritSearch::run(const Merit& merit, const Merit::Start& start, double reach) {
  merit_ = &merit;
  start_ = start;
  start_.slope = std::min(start.slope, -1e-300);
  trials_ = 0;
  copy(subproblem_.step(), step_);
  copy(subproblem_.solver.multipliers(), multipliers_);
  length_ = relative_length(step_, point_.x);
  if (length_ == 0) return {};

  const double first = std::min(1.0, reach / length_);
  const LineStart line{.slope = start_.slope,
                       .first = first,
                       .shortest = std::max(1e-10 * first, -start.noise / start_.slope * 1e-2),
                       .slopes = Slopes::none};
  const LineStep step = search_line(*this, line, kArmijo);
  if (!step.found) return {};
  const double t = step.sample.t;
  for (int j = 0; j < model_.m; ++j) {
    trial_.lambda[j] = (1 - t) * point_.lambda[j] + t * multipliers_[j];
  }
  return {
      true, t, trials_ == 1, is_corrected_, change_ < -start.noise, change_ / (t * start_.slope)};
}

// The value that the driver sees is the merit's change, or just enough if that is excused.
bool MeritSearch::evaluate(LineSample& sample, Need /*need*/) {
  const bool is_first = ++trials_ == 1;
  is_corrected_ = false;
  if (!try_step(sample.t, step_)) return false;
  sample.value = change_;
  if (is_acceptable(sample.t, is_first ? start_.allowance : 0) || (sample.t == 1 && correct())) {
    sample.value = std::min(change_, sample.promised);
    return model_.evaluate(trial_, Need::derivatives);
  }
  return true;
}

bool MeritSearch::try_step(double t, ConstVector step) {
  take_step(model_, point_.x, t, step, trial_.x);
  if (same_bits(trial_.x, point_.x) || !model_.evaluate(trial_, Need::values)) return false;
  change_ = merit_->change(point_, trial_, t);
  return std::isfinite(change_);
}

bool MeritSearch::is_acceptable(double t, double allowance) const {
  return change_ <= kArmijo.decrease * t * start_.slope + allowance + 10 * start_.noise;
}

// A correction costs a point, so it is tried only if a linear estimate says that it will pass.
bool MeritSearch::correct() {
  if (model_.m == 0) return false;
  Point foreseen = trial_;
  foreseen.c = linear_c_;
  for (int j = 0; j < model_.m; ++j) {
    foreseen.c[j] = point_.c[j] + subproblem_.solver.row_values()[j];
    foreseen.f += multipliers_[j] * (trial_.c[j] - foreseen.c[j]);
  }
  change_ = merit_->change(point_, foreseen, 1);
  if (!is_acceptable(1, 0 * start_.allowance)) return false;

  subproblem_.correct_for(point_, trial_);
  if (subproblem_.solve(Subproblem::Start::same_matrices) != Subproblem::Status::optimal)
    return false;
  double distance = 0;
  for (int i = 0; i < model_.n; ++i) distance += square(subproblem_.step()[i] - step_[i]);
  if (!(distance < 0.5 * dot(step_, step_))) return false;
  is_corrected_ = try_step(1, subproblem_.step()) && is_acceptable(1, start_.allowance);
  return is_corrected_;
}

}  // namespace talweg
