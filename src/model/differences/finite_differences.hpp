// The first derivatives that the user does not supply. Steps stay within the bounds and are sized
// to each variable. They are forward at first, and of second order once accuracy needs it.
#pragma once

#include "model/differences/noise.hpp"
#include "model/supply/sampler.hpp"

namespace talweg {

class FiniteDifferences {
 public:
  FiniteDifferences(const Shape& shape, ConstVector magnitudes, const Options& options,
                    Sampler& sampler, Workspace& workspace);

  // Fills in the missing derivatives of a point whose values are the sampler's.
  [[nodiscard]] bool differentiate(Point& point);

  // As in Model.
  bool sharpen(const Point& point);
  void derivative_error(const Point& point, Vector error) const;
  // The relative error of the first derivatives, supplied or not.
  double derivative_precision() const;

  // The length against which a step in variable i is small.
  double size_of(int i, double x) const {
    return std::max(std::abs(x), floors_.empty() ? 1 : floors_[i]);
  }
  // Tells of the variables' magnitudes, as the first derivatives have revealed them.
  void adopt_magnitudes(ConstVector magnitudes);

  const Noise& noise() const { return noise_; }

 private:
  // The one or two values of a variable at which a difference samples.
  struct Stencil {
    double near, far;
  };
  enum class Side { natural, below, above };

  void prepare(ConstVector x);
  double relative_step() const;
  double step_of(int i, double x) const { return relative_step() * size_of(i, x); }
  Stencil stencil_of(int i, double x, Side side) const;
  void place(const Point& base, int group, Side side, View<Point> samples) const;
  bool store(Point& base, int group, View<const Point> samples) const;
  bool redo(Point& base, int group, Side side);
  bool widen_lost_steps(const Point& base, int group, const Point& sample);
  int samples_per_group() const { return central_ ? 2 : 1; }

  const Shape& shape_;
  Sampler& sampler_;
  Workspace& workspace_;
  Noise noise_;
  bool central_, may_sharpen_, magnitudes_given_;
  bool is_first_ = true;
  int missing_, sampled_;
  Vector floors_;
  Pattern groups_, jacobian_by_variable_;
  View<Point> samples_;
};

}  // namespace talweg
