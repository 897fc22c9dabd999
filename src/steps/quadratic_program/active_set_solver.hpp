// Solves linear and quadratic programs, elastic or not, by a primal null-space active-set method
// with inertia control (Gill, Murray, Saunders and Wright, 1991). If H is indefinite, the solution
// is a local one.
//
// It steps onto the working set that it starts from, removes what violation is left by minimizing
// its sum, and then descends: to the minimum on the working set, holding each constraint that
// blocks the way, and releasing one whose multiplier is out of range. All memory is taken by the
// constructor.
#pragma once

#include "steps/quadratic_program/null_space.hpp"
#include "steps/quadratic_program/ratio_test.hpp"

namespace talweg {

class Monitor;

class ActiveSetSolver {
 public:
  enum class Status {
    optimal,
    infeasible,  // the bounds and the hard rows contradict each other
    unbounded,   // see ray()
    failed,      // by overflow, or by too many iterations
  };
  enum class Start {
    // From x = 0. If that satisfies the hard constraints, the solution is no worse than it.
    cold,
    // From the last working set. The first solve is cold.
    warm,
    // From the last factors too: A and H are unchanged, in the rows that are held at least.
    same_matrices,
    // The same, but H or its shift has changed.
    same_rows,
  };
  // The slope and the curvature along a unit vector.
  struct Ray {
    double slope = 0, curvature = 0;
  };

  // For programs of n variables and m rows. A monitor hears of each change of the working set, so
  // that it can interrupt a long solve.
  ActiveSetSolver(int n, int m, Workspace& workspace, Monitor* monitor = nullptr);

  Status solve(const QuadraticProgram& program, Start start = Start::warm);

  // Whatever the status, x is within its bounds. The views last as long as the solver.
  ConstVector x() const { return table_.value.first(n_); }
  ConstVector row_values() const { return table_.value.from(n_); }
  // If optimal: g + H x + A^T multipliers + bound_multipliers = 0. Positive at an upper bound.
  ConstVector multipliers() const { return multipliers_.from(n_); }
  ConstVector bound_multipliers() const { return multipliers_.first(n_); }
  Side row_side(int j) const { return table_.side[n_ + j]; }
  // If optimal: whether H is positive definite on the working set, and each inequality in that set
  // has a multiplier that balances more than this slope.
  bool is_strict_minimum(double slope) const;
  const Ray& ray() const { return ray_; }
  int iterations() const { return iterations_; }  // of the last solve

  // Replaces the working set, for a warm start, by the one that these multipliers stand for.
  // Either may be empty.
  void suggest(ConstVector bound_multipliers, ConstVector multipliers);

  // Takes a variable out of the working set that the next solve starts from.
  void release_variable(int i) {
    table_.side[i] = Side::between;
    has_factors_ = false;
  }

 private:
  enum class Phase { feasibility, optimality };

  void load(const QuadraticProgram& program);
  void guess_working_set();
  void factor_working_set();
  void step_onto_working_set();
  bool classify();
  void enter(Phase phase);
  bool forgive_violations();

  Status descend();
  void compute_gradient();
  bool find_ray(Line& line);
  Stop search(Line& line);
  void advance(const Stop& stop);
  void compute_multipliers();
  bool release_constraint();

  int n_, m_;
  Monitor* monitor_;
  const QuadraticProgram* program_ = nullptr;
  NullSpace factors_;
  ConstraintTable table_;
  RatioTest ratio_test_;
  Vector gradient_;  // of the phase's objective, at x
  Vector rate_;      // the direction, and then its product with A
  Vector multipliers_;
  Vector held_;  // a value for each row of the working set
  Ray ray_;
  Phase phase_ = Phase::optimality;
  double negligible_ = 0;  // a slope or a multiplier that rounding could explain
  int iterations_ = 0;
  int idle_steps_ = 0;  // in a row, of length zero
  bool has_working_set_ = false;
  bool has_factors_ = false;
};

}  // namespace talweg
