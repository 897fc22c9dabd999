#include "steps/quadratic_program/step_program.hpp"

namespace talweg {

StepProgram::StepProgram(Task& task)
    : solver(task.model.n, task.model.m, task.workspace, &task.monitor),
      model_(task.model),
      lower_(task.workspace.uninitialized<double>(model_.n)),
      upper_(task.workspace.uninitialized<double>(model_.n)),
      row_lower_(task.workspace.uninitialized<double>(model_.m)),
      row_upper_(task.workspace.uninitialized<double>(model_.m)),
      noise_(task.workspace.uninitialized<double>(model_.m)),
      moved_(task.workspace.uninitialized<double>(model_.n)) {
  program.lower = lower_;
  program.upper = upper_;
  program.pattern = &model_.jacobian_pattern;
  program.row_lower = row_lower_;
  program.row_upper = row_upper_;
  program.inconsistency = 1e-2 * std::min(task.options.tolerance, 1e-8);
}

void StepProgram::linearize(const Point& point) {
  program.gradient = point.gradient;
  program.entries = point.jacobian;
  for (int i = 0; i < model_.n; ++i) {
    lower_[i] = model_.x_lower[i] - point.x[i];
    upper_[i] = model_.x_upper[i] - point.x[i];
  }
  const Pattern& pattern = model_.jacobian_pattern;
  for (int j = 0; j < model_.m; ++j) {
    row_lower_[j] = model_.c_lower[j] - point.c[j];
    row_upper_[j] = model_.c_upper[j] - point.c[j];
    double terms = 0;
    Index position = pattern.starts[j];
    for (const int i : pattern.columns_of(j))
      terms += std::abs(point.jacobian[position++] * point.x[i]);
    noise_[j] = kEpsilon * (terms + std::abs(point.c[j]));
  }
  program.row_noise = noise_;
}

void StepProgram::limit_step(const Point& point, double radius, ConstVector sizes) {
  for (int i = 0; i < model_.n; ++i) {
    lower_[i] = std::max(model_.x_lower[i] - point.x[i], -radius * sizes[i]);
    upper_[i] = std::min(model_.x_upper[i] - point.x[i], radius * sizes[i]);
  }
}

void StepProgram::correct_for(const Point& point, const Point& trial, double t) {
  subtract(trial.x, point.x, moved_);
  for (int j = 0; j < model_.m; ++j) {
    if (model_.is_linear[j]) continue;
    const double error = trial.c[j] - point.c[j] - program.rows().row_dot(j, moved_);
    const double constant = point.c[j] + error / t;
    row_lower_[j] = model_.c_lower[j] - constant;
    row_upper_[j] = model_.c_upper[j] - constant;
  }
}

bool take_step(const Shape& shape, ConstVector origin, double t, ConstVector step, Vector x) {
  bool has_moved = false;
  for (int i = 0; i < shape.n; ++i) {
    const double move = t * step[i];
    x[i] = shape.clamped(i, origin[i] + move);
    if (move <= shape.x_lower[i] - origin[i]) x[i] = shape.x_lower[i];
    if (move >= shape.x_upper[i] - origin[i]) x[i] = shape.x_upper[i];
    has_moved |= x[i] != origin[i];
  }
  return has_moved;
}

double relative_length(ConstVector step, ConstVector x) {
  double length = 0;
  for (int i = 0; i < step.size(); ++i) {
    length = std::max(length, std::abs(step[i]) / std::max(1.0, std::abs(x[i])));
  }
  return length;
}

}  // namespace talweg
