// bench_noise [OPTIONS [PROBLEM]]: Talweg against NLopt's COBYLA on simulations that are noisy and
// sometimes fail. Each value is multiplied by 1 + level * u, with u uniform in [-1, 1] and seeded
// by the point, so that a rerun gives the same value. Each solver may use 500 (n + 1) points.
//
// A run succeeds if, by the exact functions, it achieves 99% of the possible change of the
// objective and violates no constraint by more than three times the noise.
#include <nlopt.h>
#include <talweg/talweg.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstdio>
#include <string>

#include "noise_problems.hpp"

namespace noise {
namespace {

using Doubles = std::vector<double>;

constexpr int kSeeds = 3;

struct Simulation {
  const Problem& problem;
  double level;
  double failure_rate;
  std::uint64_t seed;
  int points = 0;

  int n() const { return static_cast<int>(problem.start.size()); }
  int m() const { return static_cast<int>(problem.constraints.size()); }
  int budget() const { return 500 * (n() + 1); }

  bool run(const double* x, double& f, double* c) {
    ++points;
    std::uint64_t state = seed;
    const auto draw = [&state] {  // in [0, 1), by SplitMix64
      state += 0x9e3779b97f4a7c15;
      state = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
      state = (state ^ (state >> 27)) * 0x94d049bb133111eb;
      state ^= state >> 31;
      return static_cast<double>(state >> 11) * 0x1p-53;
    };
    for (int i = 0; i < n(); ++i) {
      state ^= std::bit_cast<std::uint64_t>(x[i]);
      draw();
    }
    f = problem.values(x, c) * (1 + level * (2 * draw() - 1));
    for (int j = 0; j < m(); ++j) c[j] *= 1 + level * (2 * draw() - 1);
    const bool is_start = std::equal(x, x + n(), problem.start.begin());
    return std::isfinite(f) && (draw() >= failure_rate || is_start);
  }

  bool succeeds_at(const Doubles& x) const {
    Doubles c(m());
    const double possible =
        std::abs(problem.values(problem.start.data(), c.data()) - problem.optimum);
    const double f = problem.values(x.data(), c.data());
    for (int j = 0; j < m(); ++j) {
      const double nearest =
          std::clamp(c[j], problem.constraints[j].lower, problem.constraints[j].upper);
      const double allowed = std::max(3 * level, 1e-7) * std::max(1.0, std::abs(nearest));
      if (!(std::abs(c[j] - nearest) <= allowed)) return false;
    }
    return f - problem.optimum <= 0.01 * possible;
  }
};

Doubles ends(const std::vector<Range>& ranges, double Range::*end) {
  Doubles values;
  for (const Range& range : ranges) values.push_back(range.*end);
  return values;
}

struct Run {
  Doubles x;
  double own_seconds = 0;
  std::string message = {};
};

Run run_talweg(Simulation& simulation, const char* options) {
  const Problem& stated = simulation.problem;
  talweg_problem* problem = talweg_problem_create(simulation.n());
  talweg_solver* solver = talweg_solver_create();
  if (!stated.bounds.empty()) {
    talweg_problem_set_bounds(problem, simulation.n(), ends(stated.bounds, &Range::lower).data(),
                              ends(stated.bounds, &Range::upper).data());
  }
  if (simulation.m() > 0) {
    talweg_problem_set_constraints(
        problem, simulation.m(), ends(stated.constraints, &Range::lower).data(),
        ends(stated.constraints, &Range::upper).data(), nullptr, nullptr);
    talweg_problem_set_objective_constraints(
        problem,
        [](int, const double* x, double* f, int, double* c, void* user) -> int {
          return !static_cast<Simulation*>(user)->run(x, *f, c);
        },
        &simulation);
  } else {
    talweg_problem_set_objective(
        problem,
        [](int, const double* x, double* f, void* user) -> int {
          return !static_cast<Simulation*>(user)->run(x, *f, nullptr);
        },
        &simulation);
  }
  Run run{stated.start};
  talweg_solver_set_integer(solver, TALWEG_OPTION_MAX_EVALUATIONS, simulation.budget());
  if (talweg_solver_set_options(solver, options) == TALWEG_OK) {
    talweg_solve(solver, problem, simulation.n(), run.x.data());
  }
  run.own_seconds = talweg_solver_own_seconds(solver);
  run.message = talweg_solver_message(solver);
  talweg_solver_destroy(solver);
  talweg_problem_destroy(problem);
  return run;
}

// COBYLA cannot be told of a failure, so it is given the worst values that it has seen.
struct Cobyla {
  struct Side {
    Cobyla* owner;
    int j;
    double sign, limit;
  };

  Simulation& simulation;
  Doubles at = {}, c = {}, worst_c = {};
  double f = 0, worst_f = -HUGE_VAL;

  void visit(const double* x) {
    if (!at.empty() && std::equal(at.begin(), at.end(), x)) return;
    at.assign(x, x + simulation.n());
    c.resize(simulation.m());
    if (!simulation.run(x, f, c.data())) {
      f = worst_f;
      c = worst_c;
    } else if (f > worst_f) {
      worst_f = f;
      worst_c = c;
    }
  }

  Run run() {
    const Problem& stated = simulation.problem;
    nlopt_opt solver = nlopt_create(NLOPT_LN_COBYLA, simulation.n());
    if (!stated.bounds.empty()) {
      nlopt_set_lower_bounds(solver, ends(stated.bounds, &Range::lower).data());
      nlopt_set_upper_bounds(solver, ends(stated.bounds, &Range::upper).data());
    }
    nlopt_set_min_objective(
        solver,
        [](unsigned, const double* x, double*, void* user) {
          static_cast<Cobyla*>(user)->visit(x);
          return static_cast<Cobyla*>(user)->f;
        },
        this);
    std::vector<Side> sides;
    for (int j = 0; j < simulation.m(); ++j) {
      const Range range = stated.constraints[j];
      if (std::isfinite(range.upper)) sides.push_back({this, j, 1, range.upper});
      if (std::isfinite(range.lower)) sides.push_back({this, j, -1, range.lower});
    }
    const nlopt_func excess = [](unsigned, const double* x, double*, void* user) {
      const Side& side = *static_cast<Side*>(user);
      side.owner->visit(x);
      return side.sign * (side.owner->c[side.j] - side.limit);
    };
    for (Side& side : sides) {  // COBYLA is told the noise, so that it knows what is feasible
      const double tolerance =
          std::max(simulation.level, 1e-8) * std::max(1.0, std::abs(side.limit));
      nlopt_add_inequality_constraint(solver, excess, &side, tolerance);
    }
    nlopt_set_xtol_rel(solver, 1e-9);
    nlopt_set_maxeval(solver, simulation.budget());
    nlopt_set_maxtime(solver, 10);
    Run run{stated.start};
    double reached = 0;
    nlopt_optimize(solver, run.x.data(), &reached);
    nlopt_destroy(solver);
    return run;
  }
};

void compare(double level, double failure_rate, const char* options, const std::string& only) {
  int runs = 0, ours = 0, theirs = 0;
  double our_logs = 0, their_logs = 0, seconds = 0;
  std::string missed;
  for (const Problem& problem : textbook()) {
    for (std::uint64_t seed = 1; seed <= kSeeds && (only.empty() || only == problem.name); ++seed) {
      Simulation for_us{problem, level, failure_rate, seed};
      Simulation for_them = for_us;
      const Run run = run_talweg(for_us, options);
      if (!only.empty()) std::printf("%d points: %s\n", for_us.points, run.message.c_str());
      ++runs;
      ours += for_us.succeeds_at(run.x);
      if (!for_us.succeeds_at(run.x)) missed += std::string(" ") + problem.name;
      theirs += for_them.succeeds_at(Cobyla{for_them}.run().x);
      our_logs += std::log(for_us.points);
      their_logs += std::log(for_them.points);
      if (for_us.n() == 20) seconds = std::max(seconds, run.own_seconds / for_us.points);
    }
  }
  std::printf("%5g %8g %5d %7d %7d %7.0f %7.0f %8.3f  %s\n", level, failure_rate, runs, ours,
              theirs, std::exp(our_logs / runs), std::exp(their_logs / runs), 1e3 * seconds,
              missed.c_str());
}

}  // namespace
}  // namespace noise

int main(int argc, char** argv) {
  std::puts("                           successes     mean points  own ms per point, n = 20");
  std::puts("noise failures  runs  Talweg  COBYLA  Talweg  COBYLA   Talweg   missed by Talweg");
  for (const double failure_rate : {0.0, 0.05}) {
    for (const double level : {0.0, 1e-6, 1e-3}) {
      noise::compare(level, failure_rate, argc > 1 ? argv[1] : "", argc > 2 ? argv[2] : "");
    }
  }
}
