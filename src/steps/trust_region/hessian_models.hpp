// The sources of curvature for a trust-region method on a general objective.
#pragma once

#include <utility>

#include "steps/curvature/limited_memory.hpp"
#include "steps/trust_region/quadratic_model.hpp"

namespace talweg {

// The Hessian as a matrix: supplied, or by differences.
class HessianMatrix final : public MatrixModel {
 public:
  HessianMatrix(Model& model, Workspace& workspace);
  void move_to(const Point& point) override;
  bool measure_error(const Point& point, const Point& other, ConstVector p,
                     ModelError& error) override;
  SparseMatrix lower_triangle() const override { return {pattern_, values_}; }

 private:
  Model& model_;
  const Pattern& pattern_;
  Vector values_;
};

// The Hessian by its products, in no memory.
class HessianProducts final : public QuadraticModel {
 public:
  explicit HessianProducts(Model& model) : model_(model) {}
  void move_to(const Point& point) override;
  bool apply(ConstVector v, Vector product) override;

 private:
  Model& model_;
  const Point* point_ = nullptr;
  bool failed_ = false;
};

// A dense matrix that a symmetric secant update improves after each step.
class SecantModel final : public MatrixModel {
 public:
  SecantModel(int n, int update, Workspace& workspace);
  void move_to(const Point& point) override;
  void learn(const Point& from, const Point& to) override;
  bool restart() override { return std::exchange(steps_, 0) > 1; }
  SparseMatrix lower_triangle() const override { return {pattern_, values_}; }

 private:
  int update_;
  Matrix b_;
  Pattern pattern_;
  Vector values_, s_, y_, scratch_;
  Index steps_ = 0;
};

class LimitedMemoryModel final : public QuadraticModel {
 public:
  LimitedMemoryModel(int n, int memory, Workspace& workspace);
  void move_to(const Point& point) override;
  void learn(const Point& from, const Point& to) override;
  bool restart() override;
  bool apply(ConstVector v, Vector product) override;

 private:
  LimitedMemoryBfgs pairs_;
  Vector s_, y_;
};

class LinearModel final : public QuadraticModel {
 public:
  void move_to(const Point& /*point*/) override {}
  bool apply(ConstVector /*v*/, Vector product) override {
    fill(0, product);
    return true;
  }
};

}  // namespace talweg
