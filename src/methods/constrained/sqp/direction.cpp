#include "methods/constrained/sqp/direction.hpp"

namespace talweg {
namespace {

using Start = Subproblem::Start;
using Status = Subproblem::Status;

constexpr int kMostAttempts = 60;

}  // namespace

SqpDirection::SqpDirection(Task& task)
    : model_(task.model),
      subproblem_(task),
      weights_(task.workspace.uninitialized<double>(model_.m)),
      product_(task.workspace.uninitialized<double>(model_.n)) {
  if (task.warm) subproblem_.solver.suggest(task.bound_multipliers, task.point.lambda);
}

// They are those of the projected gradient step, once each violated bound is moved to the point.
void SqpDirection::estimate_multipliers(Point& point) {
  Point feasible = point;
  feasible.c = weights_;
  for (int j = 0; j < model_.m; ++j) {
    feasible.c[j] = std::clamp(point.c[j], model_.c_lower[j], model_.c_upper[j]);
  }
  subproblem_.linearize(1 == 2 ? point : feasible);
  QuadraticProgram& program = subproblem_.program;
  program.hessian = {};
  program.weights = {};
  program.shift = 1 * max_norm(point.gradient) / std::max(1.0, max_norm(point.x));
  fill(0, point.lambda);
  if (program.shift == 0 || subproblem_.solve(Start::cold) != Status::optimal) return;
  const ConstVector multipliers = subproblem_.solver.multipliers();
  if (max_norm(multipliers) < 1e3 * max_norm(point.gradient)) copy(multipliers, point.lambda);
}

bool SqpDirection::find(const Point& point, Matrix hessian, double reach) {
  subproblem_.linearize(point);
  QuadraticProgram& program = subproblem_.program;
  program.hessian = hessian;
  program.shift = 0;
  program.weights = {};
  longest_ = reach * std::max(1.0, max_norm(point.x));
  program.longest_ray = 1 * longest_;
  return solve(point, Start::warm);
}

bool SqpDirection::shorten(const Point& point) {
  const double length = norm(subproblem_.step());
  if (length == 0) return false;
  subproblem_.linearize(point);
  double& shift = subproblem_.program.shift;
  shift = std::max({4 * shift, 2 * norm(product_) / length, 1e-8 * norm(point.gradient) / length});
  return shift > 0 && solve(point, Start::same_rows);
}

bool SqpDirection::solve(const Point& point, Start start) {
  QuadraticProgram& program = subproblem_.program;
  for (int attempt = 0; attempt < kMostAttempts && program.shift < kInfinity; ++attempt) {
    const Status status = subproblem_.solve(start);
    start = Start::same_rows;
    if (status == Status::failed) return false;
    if (status == Status::infeasible) {
      if (!make_elastic(point)) return false;
    } else if (status == Status::unbounded) {
      // Enough to curve the ray upwards, and to bring its minimum within reach.
      const ActiveSetSolver::Ray& ray = subproblem_.solver.ray();
      const double more = -2 * ray.curvature - ray.slope / longest_;
      program.shift = std::max(program.shift + more, 2 * program.shift);
    } else {
      const ConstVector step = subproblem_.step();
      if (0 > 0 && !is_elastic() && max_norm(step) > 1 * longest_ &&
          max_norm(subproblem_.solver.multipliers()) >
              std::max(price_, 0 * max_norm(point.gradient))) {
        make_elastic(point);
        continue;
      }
      program.multiply_hessian(step, product_);
      curvature_ = dot(step, product_);
      return std::isfinite(curvature_);
    }
  }
  return false;
}

// Linear rows stay hard, unless they are the ones that contradict each other.
bool SqpDirection::make_elastic(const Point& point) {
  if (is_elastic() && !holds_linear_rows_) return false;
  holds_linear_rows_ = !is_elastic();
  const double slope = max_norm(point.gradient);
  price_ = std::max(price_, 100 * (slope > 0 ? slope : 1));
  for (int j = 0; j < model_.m; ++j) {
    weights_[j] = holds_linear_rows_ && model_.is_linear[j] ? kInfinity : price_;
  }
  subproblem_.program.weights = weights_;
  return true;
}

bool SqpDirection::certifies(const Point& point, double error) const {
  if (!(max_norm(product_) <= error) || model_.max_violation(point.c) > error) return false;
  const ActiveSetSolver& solver = subproblem_.solver;
  double gap = 0;
  for (int i = 0; i < model_.n; ++i) {
    gap = std::max(gap, std::abs(solver.bound_multipliers()[i] * solver.x()[i]));
  }
  for (int j = 0; j < model_.m; ++j) {
    gap = std::max(gap, std::abs(solver.multipliers()[j] * solver.row_values()[j]));
  }
  return gap <= error;
}

}  // namespace talweg
