// The steps that need only products with B: Steihaug's (1983) truncated conjugate gradients, and
// their first iterate, the Cauchy point, which minimizes the model along steepest descent.
#pragma once

#include "steps/trust_region/ball_step.hpp"
#include "steps/trust_region/truncated_cg.hpp"

namespace talweg {

class SteihaugStep final : public BallStep {
 public:
  enum class Extent { cauchy_point, truncated };

  // The preconditioner, unless null, resembles the inverse of B.
  SteihaugStep(int n, LinearOperator& b, Extent extent, LinearOperator* preconditioner,
               Workspace& workspace);

  void set_accuracy(double residual) override { residual_ = residual; }
  StepQuality minimize(ConstVector gradient, double radius, Vector step) override;
  void improve(ConstVector free, ConstVector slope, double radius, Vector step) override;
  bool find_negative_curvature(ConstVector free, Vector direction) override;

 private:
  LinearOperator& b_;
  LinearOperator* preconditioner_;
  Index max_iterations_;
  double residual_ = 0;
  TruncatedCg cg_;
  Vector scratch_;
};

}  // namespace talweg
