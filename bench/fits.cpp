// Talweg beside MINPACK, at its tightest tolerances, on seeded curve fits. A solver succeeds where
// its sum of squares is within 1e-9 of the lower of the two.
#include <cminpack.h>
#include <talweg/talweg.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdio>
#include <random>
#include <vector>

namespace {

using Complex = std::complex<double>;  // derivatives come by the complex step
using Clock = std::chrono::steady_clock;
using Curve = Complex (*)(const Complex* b, double t);

constexpr int kPoints = 60;
constexpr int kSeeds = 20;

struct Family {
  const char* name;
  Curve curve;
  std::vector<double> truth;
};

double seconds_since(Clock::time_point began) {
  return std::chrono::duration<double>(Clock::now() - began).count();
}

struct Fit {
  Curve curve;
  int n;
  std::vector<double> data = std::vector<double>(kPoints);
  int evaluations = 0;
  double inside = 0;  // seconds in the callbacks

  // The residuals, or with column >= 0 that column of their Jacobian.
  void evaluate(const double* parameters, int column, double* out) {
    const Clock::time_point began = Clock::now();
    std::vector<Complex> b(parameters, parameters + n);
    if (column >= 0) b[column] += Complex(0, 1e-100);
    for (int i = 0; i < kPoints; ++i) {
      const Complex value = curve(b.data(), 5.0 * (i + 1) / kPoints);
      out[i] = column < 0 ? value.real() - data[i] : value.imag() * 1e100;
    }
    evaluations += column < 0;
    inside += seconds_since(began);
  }
  void jacobian(const double* parameters, double* out) {
    for (int k = 0; k < n; ++k) evaluate(parameters, k, out + k * kPoints);
  }
};

void with_minpack(Fit& fit, double* b) {
  std::vector<double> r(kPoints), jacobian(kPoints * fit.n), work(5 * fit.n + kPoints);
  std::vector<int> pivots(fit.n);
  const auto both = [](void* user, int, int, const double* b, double* r, double* j, int, int what) {
    Fit& fit = *static_cast<Fit*>(user);
    what == 1 ? fit.evaluate(b, -1, r) : fit.jacobian(b, j);
    return 0;
  };
  lmder1(both, &fit, kPoints, fit.n, b, r.data(), jacobian.data(), kPoints, 1e-15, pivots.data(),
         work.data(), static_cast<int>(work.size()));
}

void with_talweg(Fit& fit, double* b) {
  talweg_problem* const problem = talweg_problem_create(fit.n);
  talweg_solver* const solver = talweg_solver_create();
  const auto residuals = [](int, const double* b, int, double* r, void* user) {
    static_cast<Fit*>(user)->evaluate(b, -1, r);
    return 0;
  };
  const auto jacobian = [](int, const double* b, int, int64_t, double* out, void* user) {
    static_cast<Fit*>(user)->jacobian(b, out);
    return 0;
  };
  talweg_problem_set_residuals(problem, kPoints, residuals, &fit);
  talweg_problem_set_residual_jacobian_dense(problem, TALWEG_COLUMN_MAJOR, jacobian, &fit);
  talweg_solve(solver, problem, fit.n, b);
  talweg_solver_destroy(solver);
  talweg_problem_destroy(problem);
}

struct Run {
  double cost = 0, evaluations = 0, own = HUGE_VAL;
};

// The fastest of five repeats counts.
Run measure(void (*solver)(Fit&, double*), Fit& fit, const std::vector<double>& start) {
  Run run;
  std::vector<double> b, r(kPoints);
  for (int repeat = 0; repeat < 5; ++repeat) {
    b = start;
    fit.evaluations = 0;
    fit.inside = 0;
    const Clock::time_point began = Clock::now();
    solver(fit, b.data());
    run.own = std::min(run.own, seconds_since(began) - fit.inside);
  }
  run.evaluations = fit.evaluations;
  fit.evaluate(b.data(), -1, r.data());
  for (const double residual : r) run.cost += residual * residual;
  return run;
}

}  // namespace

int main() {
  const Family families[] = {
      {"rise",
       [](const Complex* b, double t) { return b[0] * (1.0 - exp(-b[1] * t)); },
       {240, 0.5}},
      {"logistic",
       [](const Complex* b, double t) { return b[0] / (1.0 + exp(b[1] - b[2] * t)); },
       {70, 2.6, 1.5}},
      {"two decays",
       [](const Complex* b, double t) { return b[0] * exp(-b[1] * t) + b[2] * exp(-b[3] * t); },
       {2, 0.4, 5, 3}},
      {"rational",
       [](const Complex* b, double t) {
         return (b[0] + t * (b[1] + t * b[2])) / (1.0 + t * (b[3] + t * b[4]));
       },
       {1.7, -1.4, 2.6, 0.2, 0.9}},
      {"peak",
       [](const Complex* b, double t) {
         return b[0] * exp(-pow((t - b[1]) / b[2], 2)) + b[3] + b[4] * t;
       },
       {1e-6, 2.2, 0.7, 3e-7, 1e-7}},
  };
  std::printf("%-11s %9s %10s   MINPACK over Talweg: evaluations  own time\n", "fits", "Talweg",
              "MINPACK");
  for (const Family& family : families) {
    int ours_solved = 0, theirs_solved = 0;
    double log_evaluations = 0, log_own = 0;
    for (int seed = 1; seed <= kSeeds; ++seed) {
      std::mt19937 bits(seed);
      const auto spread = [&](double width) { return 1 + width * (bits() / 2147483648.0 - 1); };
      Fit fit{family.curve, static_cast<int>(family.truth.size())};
      fit.evaluate(family.truth.data(), -1, fit.data.data());
      for (double& value : fit.data) value *= spread(0.02);
      std::vector<double> start = family.truth;
      for (double& parameter : start) parameter *= spread(0.5);
      const Run ours = measure(with_talweg, fit, start), theirs = measure(with_minpack, fit, start);
      const double good = (1 + 1e-9) * std::fmin(ours.cost, theirs.cost);
      ours_solved += ours.cost <= good;
      theirs_solved += theirs.cost <= good;
      log_evaluations += std::log(theirs.evaluations / ours.evaluations) / kSeeds;
      log_own += std::log(theirs.own / ours.own) / kSeeds;
    }
    std::printf("%-11s %6d/%d %7d/%d %34.2fx %8.2fx\n", family.name, ours_solved, kSeeds,
                theirs_solved, kSeeds, std::exp(log_evaluations), std::exp(log_own));
  }
}
