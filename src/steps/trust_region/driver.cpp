#include "steps/trust_region/driver.hpp"

#include "steps/least_squares/refinement.hpp"
#include "steps/trust_region/subproblem.hpp"

namespace talweg {
namespace {

// Ratios of the actual decrease to the predicted one.
constexpr double kAcceptable = 1e-4;
constexpr double kPoor = 0.25;
constexpr double kGood = 0.75;

constexpr double kLargestRadius = 1e100;
constexpr int kMostRejections = 100;

class Driver {
 public:
  Driver(Task& task, QuadraticModel& quadratic, BallStep& ball, const TrustRegionSettings& settings)
      : task_(task),
        point_(task.point),
        quadratic_(quadratic),
        ball_(ball),
        settings_(settings),
        subproblem_(task.model, quadratic, ball, task.workspace),
        trial_(task.model, task.workspace),
        refinement_(task),
        radius_(task.options.initial_radius) {
    copy(point_.lambda, trial_.lambda);
  }

  Outcome run();

 private:
  bool advance(bool passes);
  StepQuality propose(bool passes);
  StepQuality first_step();
  double measure_ratio(double predicted);
  void adapt_radius(double ratio, const StepQuality& step);
  bool is_idle();

  Task& task_;
  Point& point_;
  QuadraticModel& quadratic_;
  BallStep& ball_;
  const TrustRegionSettings& settings_;
  Subproblem subproblem_;
  Point trial_;
  Refinement refinement_;
  Progress progress_;
  double radius_;  // 0 until it is derived from the point
  double first_gradient_norm_ = 0;

  bool is_flat_ = false;  // rounding hid the last trial's change in f
  int idle_steps_ = 0;    // such steps since the error last fell
  double least_error_ = kInfinity;
  double least_f_ = kInfinity;
};

Outcome Driver::run() {
  Monitor& monitor = task_.monitor;
  progress_.settled = settings_.doubt == Doubt::none;
  while (!monitor.finished(point_, progress_)) {
    const bool passes = !progress_.settled && monitor.error_ratio() <= 1;
    if (!is_idle() && advance(passes)) continue;
    if (passes) break;
    if (!monitor.recover(point_) && (idle_steps_ > 0 || !quadratic_.restart())) {
      return Outcome::stalled;
    }
    radius_ = 0;
    idle_steps_ = 0;
    is_flat_ = false;
  }
  return Outcome::finished;
}

// Shrinks the radius until a step is accepted. False if none is, or none is needed.
bool Driver::advance(bool passes) {
  subproblem_.centre(point_);
  // The forcing term of Dembo, Eisenstat and Steihaug (1982), for superlinear convergence.
  const double steepness = subproblem_.gradient_norm();
  first_gradient_norm_ = std::max(first_gradient_norm_, steepness);
  const double forcing = std::min(0.1, std::sqrt(steepness / first_gradient_norm_));
  const double enough = 0.1 / std::max(1.0, task_.monitor.error_ratio());
  ball_.set_accuracy(steepness * std::max({forcing, passes ? 0 : enough, 1e-12}));

  for (int rejections = 0; rejections < kMostRejections; ++rejections) {
    const StepQuality step = propose(passes);
    if (!(step.decrease > 0) || !subproblem_.take_step(trial_.x)) return false;
    if (passes && settings_.doubt == Doubt::parameters && !refinement_.goes_on(point_, trial_.x)) {
      return false;
    }
    const double ratio = measure_ratio(step.decrease);
    task_.log.detail("radius ", radius_, ", step ", step.reach, ", ratio ", ratio);
    adapt_radius(ratio, step);
    if (ratio >= kAcceptable) {
      quadratic_.learn(point_, trial_);
      std::swap(point_, trial_);
      progress_.step = norm(subproblem_.step());
      progress_.parameter = radius_;
      progress_.note = passes && settings_.doubt == Doubt::saddle ? "negative curvature" : "";
      return true;
    }
    if (is_flat_ && (passes || !task_.model.supplied.first_derivatives)) return false;
  }
  return false;
}

StepQuality Driver::propose(bool passes) {
  if (passes && settings_.doubt == Doubt::saddle) {
    if (radius_ == 0) radius_ = std::max(1.0, subproblem_.size_of_point());
    return subproblem_.escape(radius_);
  }
  return radius_ == 0 ? first_step() : subproblem_.solve(radius_);
}

StepQuality Driver::first_step() {
  const double size = subproblem_.size_of_point();
  const double natural = quadratic_.scales().empty() ? std::max(1.0, size)
                         : size > 0                  ? size
                                                     : std::sqrt(2 * point_.f);
  if (settings_.trusts_first_step) {
    const double far = 1e4 * natural;
    const StepQuality step = subproblem_.solve(far);
    radius_ = std::max(step.reach, 1 * natural);
    if (step.reach < far / 2) return step;
  }
  radius_ = 1 * natural;
  return subproblem_.solve(radius_);
}

// Evaluates the trial, with its derivatives if it is acceptable.
double Driver::measure_ratio(double predicted) {
  Model& model = task_.model;
  is_flat_ = false;
  if (!model.evaluate(trial_, Need::values)) return -kInfinity;
  least_f_ = std::min(least_f_, point_.f);
  double actual = point_.f - trial_.f;
  const double noise = 10 * (model.objective_noise(point_.f) + quadratic_.noise(point_));
  is_flat_ = std::max({predicted, actual, trial_.f - least_f_}) <= noise;
  if (!is_flat_ && actual < kAcceptable * predicted) return actual / predicted;
  if (!model.evaluate(trial_, Need::derivatives)) return -kInfinity;
  if (is_flat_) {
    // The trapezoidal rule on the slopes sees what the values cannot.
    actual = 0;
    for (int i = 0; i < model.n; ++i) {
      actual -= (point_.gradient[i] + trial_.gradient[i]) * (trial_.x[i] - point_.x[i]) / 2;
    }
  }
  return actual / predicted;
}

void Driver::adapt_radius(double ratio, const StepQuality& step) {
  if (!(ratio >= kPoor)) {
    // To the minimum of the parabola through f, its slope and the trial's value.
    const double slope = subproblem_.slope();
    const double share = slope / (2 * (slope + ratio * step.decrease));
    const double least = 0.1;
    radius_ = std::min(radius_, step.reach) * (share > least ? std::min(share, 0.5) : least);
  } else if (ratio >= kGood) {
    const double growth = std::abs(ratio - 1) < 0.01 ? 10 : 2;
    radius_ = std::min(std::max(radius_, growth * step.reach), kLargestRadius);
  }
}

// Steps that f cannot confirm must show their worth in the error.
bool Driver::is_idle() {
  const double error = task_.monitor.error_ratio();
  if (!is_flat_ || error < 0.9 * least_error_) {
    least_error_ = error;
    idle_steps_ = 0;
    return false;
  }
  return ++idle_steps_ > (task_.model.supplied.first_derivatives ? 50 : 2);
}

}  // namespace

Outcome minimize_in_trust_regions(Task& task, QuadraticModel& model, BallStep& ball,
                                  const TrustRegionSettings& settings) {
  return Driver(task, model, ball, settings).run();
}

}  // namespace talweg
