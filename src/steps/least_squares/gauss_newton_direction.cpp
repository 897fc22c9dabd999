#include "steps/least_squares/gauss_newton_direction.hpp"

namespace talweg {
namespace {

// A search that keeps less than this of the direction shows that J is almost singular along it.
constexpr double kShortStep = 0.01;

}  // namespace

GaussNewtonDirection::GaussNewtonDirection(Task& task, GaussNewtonModel& model, bool pure)
    : shape_(task.model),
      monitor_(task.monitor),
      model_(model),
      pure_(pure),
      refinement_(task),
      free_(task.workspace.uninitialized<double>(shape_.n)),
      next_(task.workspace.uninitialized<double>(shape_.n)) {}

bool GaussNewtonDirection::is_settled(const Point& point, const FreeVariables& free) {
  // The monitor has yet to see this point. Only after one that passed is the question worth a step.
  if (!(monitor_.error_ratio() <= 1)) return false;
  if (!propose(point, free, next_).found) return true;
  add_scaled(1, point.x, next_);
  shape_.project(next_);
  return !refinement_.goes_on(point, next_);
}

Proposal GaussNewtonDirection::propose(const Point& point, const FreeVariables& free,
                                       Vector direction) {
  for (int i = 0; i < shape_.n; ++i) free_[i] = free.is_free(i);
  model_.move_to(point);
  model_.restrict_to(free_);
  if (!model_.least_squares_step(0, direction)) return {.found = false};
  if (norm(direction) <= reach_) return {};
  // The direction turns square to the gradient as J loses rank, and the iteration would converge
  // to a point that is not stationary (Powell, 1970). Damping turns it back.
  const double shift = norm(free.gradient()) / reach_;
  return {.found = model_.least_squares_step(shift, direction), .note = "damped"};
}

void GaussNewtonDirection::learn(const Move& move) {
  if (pure_) return;
  reach_ = move.t < kShortStep ? norm(move.direction) * std::sqrt(move.t) : reach_ * 10;
}

}  // namespace talweg
