// The steps that need only products with B: Steihaug's (1983) truncated conjugate gradients, and
// their first iterate, the Cauchy point, which minimizes the model along steepest descent.
#pragma once

#include "steps/trust_region/ball_step.hpp"
#include "steps/trust_region/truncated_cg.hpp"

namespace talweg {

class SteihaugStep final : public BallStep {
 public:
  struct Settings {
    Index max_iterations = 0;  // 1 gives the Cauchy point, and 0 stands for as many as it takes
    // At most one of these resembles the inverse of B.
    ConstVector diagonal = {};
    LinearOperator* preconditioner = nullptr;
  };

  SteihaugStep(int n, LinearOperator& b, const Settings& settings, Workspace& workspace);

  void prepare(double residual) override { residual_ = residual; }
  StepQuality minimize(ConstVector gradient, double radius, Vector step) override;
  void improve(ConstVector free, ConstVector slope, double radius, Vector step) override;
  bool find_negative_curvature(ConstVector free, Vector direction) override;
  bool solve_again(Vector v) override;

  // Whether the last of these calls ended at the limit on iterations.
  bool ran_out() const { return ending_ == TruncatedCg::Ending::iteration_limit; }

 private:
  ConstVector keep_free(ConstVector v);
  ConstVector weights();
  TruncatedCg::Result iterate(ConstVector slope, double radius, double tolerance, Vector step);

  LinearOperator& b_;
  const Settings settings_;
  const Index enough_iterations_;
  double residual_ = 0;
  ConstVector free_;
  TruncatedCg cg_;
  TruncatedCg::Ending ending_ = TruncatedCg::Ending::failed;
  Vector masked_, right_side_;
};

}  // namespace talweg
