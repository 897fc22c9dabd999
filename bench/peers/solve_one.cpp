// solve_one FILE.nl none|gradient|hessian SOLVER[:OPTIONS]
// Solves one model, checks the answer without trusting the solver, and prints one JSON line.
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "solvers.hpp"

constexpr double kUnknown = 1e300;

struct Quality {
  double f = kUnknown, violation = kUnknown, kkt = kUnknown;
};

static double violation_of(double value, double lower, double upper) {
  if (value < lower) return (lower - value) / std::max(1.0, std::abs(lower));
  if (value > upper) return (value - upper) / std::max(1.0, std::abs(upper));
  return 0;
}

// A multiplier is in error as far as the bound that it stands for is not reached.
static double unexplained(double multiplier, double value, double lower, double upper) {
  const double distance = multiplier > 0 ? upper - value : value - lower;
  return std::abs(multiplier) * std::clamp(distance / std::max(1.0, std::abs(value)), 0.0, 1.0);
}

static Quality assess(Model& model, const Answer& answer) {
  const auto finite = [](const std::vector<double>& v) {
    return std::all_of(v.begin(), v.end(), [](double e) { return std::isfinite(e); });
  };
  const double* x = answer.x.data();
  std::vector<double> c(model.m), g(model.n), jacobian(model.jacobian_pattern.size());
  double f = 0;
  if (!finite(answer.x) || !model.objective(x, &f) || !model.constraints(x, c.data())) return {};
  Quality quality{f, 0};
  for (int i = 0; i < model.n; ++i) {
    quality.violation =
        std::max(quality.violation, violation_of(x[i], model.x_lower[i], model.x_upper[i]));
  }
  for (int j = 0; j < model.m; ++j) {
    quality.violation =
        std::max(quality.violation, violation_of(c[j], model.c_lower[j], model.c_upper[j]));
  }
  if (!finite(answer.lambda) || !model.gradient(x, g.data()) ||
      !model.jacobian(x, jacobian.data())) {
    return quality;
  }
  double scale = 1, error = 0;
  for (double entry : g) scale = std::max(scale, std::abs(entry));
  const Pattern& pattern = model.jacobian_pattern;
  for (int k = 0; k < pattern.size(); ++k) {
    g[pattern.columns[k]] += jacobian[k] * answer.lambda[pattern.rows[k]];
  }
  for (int i = 0; i < model.n; ++i) {
    error = std::max(error, unexplained(-g[i], x[i], model.x_lower[i], model.x_upper[i]));
  }
  for (int j = 0; j < model.m; ++j) {
    error =
        std::max(error, unexplained(answer.lambda[j], c[j], model.c_lower[j], model.c_upper[j]));
  }
  quality.kkt = std::min(error / scale, kUnknown);
  return quality;
}

static Answer solve(Model& model, const std::string& solver) {
  const size_t colon = solver.find(':');
  const std::string name = solver.substr(0, colon);
  const std::string options = colon == std::string::npos ? "" : solver.substr(colon + 1);
  if (name == "talweg") return solve_with_talweg(model, options);
  if (name == "ipopt") return solve_with_ipopt(model, options);
  if (name == "nlopt") return solve_with_nlopt(model, options);
  if (name == "lbfgsb") return solve_with_lbfgsb(model);
  std::fprintf(stderr, "unknown solver %s\n", name.c_str());
  std::exit(2);
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const std::string level = argv[2];
  Model model(argv[1], level == "none"       ? Derivatives::none
                       : level == "gradient" ? Derivatives::gradient
                                             : Derivatives::hessian);
  // Short solves are repeated and the fastest counts: create, describe, solve and destroy.
  Answer answer;
  double own = kUnknown, total = kUnknown, spent = 0;
  for (int run = 0; run < 8 && spent < 0.02; ++run) {
    model.usage = {};
    const double began = seconds_now();
    answer = solve(model, argv[3]);
    const double elapsed = seconds_now() - began;
    spent += elapsed;
    total = std::min(total, elapsed);
    own = std::min(own, elapsed - model.usage.seconds);
  }
  const Usage usage = model.usage;
  const Quality quality = assess(model, answer);
  rusage process{};
  getrusage(RUSAGE_SELF, &process);
  std::printf(
      "\n{\"status\": %d, \"claims\": %d, \"unsupported\": %d, \"f\": %.17g, \"violation\": %.3g, "
      "\"kkt\": %.3g, \"points\": %zu, \"outside\": %ld, \"own\": %.4g, \"total\": %.4g, "
      "\"megabytes\": %ld}\n",
      answer.status, answer.claims_optimal, answer.unsupported, quality.f, quality.violation,
      quality.kkt, usage.points.size(), usage.outside, own, total, process.ru_maxrss / 1024);
}
