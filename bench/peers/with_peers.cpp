#include <IpStdCInterface.h>
#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <sstream>

#include "solvers.hpp"

static Bool copy_pattern(const Pattern& pattern, int* rows, int* columns) {
  std::copy(pattern.rows.begin(), pattern.rows.end(), rows);
  std::copy(pattern.columns.begin(), pattern.columns.end(), columns);
  return true;
}

// options: "name=value ..." for Ipopt's string and real options.
Answer solve_with_ipopt(Model& model, const std::string& options) {
  Answer answer{model.start, std::vector<double>(model.m)};
  answer.unsupported = model.given == Derivatives::none;
  if (answer.unsupported) return answer;
  IpoptProblem problem = CreateIpoptProblem(
      model.n, model.x_lower.data(), model.x_upper.data(), model.m, model.c_lower.data(),
      model.c_upper.data(), model.jacobian_pattern.size(), model.hessian_pattern.size(), 0,
      [](int, double* x, Bool, double* f, void* u) -> Bool { return model_of(u).objective(x, f); },
      [](int, double* x, Bool, int, double* c, void* u) -> Bool {
        return model_of(u).constraints(x, c);
      },
      [](int, double* x, Bool, double* g, void* u) -> Bool { return model_of(u).gradient(x, g); },
      [](int, double* x, Bool, int, int, int* rows, int* columns, double* out, void* u) -> Bool {
        return out ? model_of(u).jacobian(x, out)
                   : copy_pattern(model_of(u).jacobian_pattern, rows, columns);
      },
      [](int, double* x, Bool, double sigma, int, double* lambda, Bool, int, int* rows,
         int* columns, double* out, void* u) -> Bool {
        return out ? model_of(u).hessian(x, sigma, lambda, out)
                   : copy_pattern(model_of(u).hessian_pattern, rows, columns);
      });
  std::string text = "sb=yes honor_original_bounds=no " + options;  // as from Ipopt 3.14 on
  if (model.given == Derivatives::gradient) text += " hessian_approximation=limited-memory";
  std::replace(text.begin(), text.end(), '=', ' ');
  std::istringstream words(text);
  for (std::string name, value; words >> name >> value;) {
    if (std::isdigit(value[0])) {
      AddIpoptNumOption(problem, name.data(), std::stod(value));
    } else {
      AddIpoptStrOption(problem, name.data(), value.data());
    }
  }
  AddIpoptIntOption(problem, std::string("print_level").data(), 0);
  answer.status = IpoptSolve(problem, answer.x.data(), nullptr, nullptr, answer.lambda.data(),
                             nullptr, nullptr, &model);
  answer.claims_optimal = answer.status == Solve_Succeeded;
  FreeIpoptProblem(problem);
  return answer;
}

namespace {

// One-sided constraints sign * (c[row] - bound), as NLopt takes them.
struct Sides {
  struct Side {
    int row;
    double sign, bound;
  };
  Model& model;
  std::vector<Side> list;

  static void evaluate(unsigned, double* out, unsigned n, const double* x, double* dense, void* u) {
    Model& model = static_cast<Sides*>(u)->model;
    const std::vector<Side>& list = static_cast<Sides*>(u)->list;
    std::vector<double> c(model.m), values(dense ? model.jacobian_pattern.size() : 0);
    const bool evaluated = model.constraints(x, c.data());
    std::vector<std::vector<size_t>> sides_of(dense ? model.m : 0);
    for (size_t k = 0; k < list.size(); ++k) {
      out[k] = evaluated ? list[k].sign * (c[list[k].row] - list[k].bound) : HUGE_VAL;
      if (dense) sides_of[list[k].row].push_back(k);
    }
    if (!dense) return;
    model.jacobian(x, values.data());
    std::fill_n(dense, list.size() * n, 0.0);
    for (size_t e = 0; e < values.size(); ++e) {
      for (size_t k : sides_of[model.jacobian_pattern.rows[e]]) {
        dense[k * n + model.jacobian_pattern.columns[e]] = list[k].sign * values[e];
      }
    }
  }
};

}  // namespace

// algorithm: NLopt's name, such as LD_SLSQP, LN_COBYLA or LN_BOBYQA.
Answer solve_with_nlopt(Model& model, const std::string& algorithm) {
  Answer answer{model.start, std::vector<double>(model.m)};
  nlopt_opt opt = nlopt_create(nlopt_algorithm_from_string(algorithm.c_str()), model.n);
  nlopt_set_lower_bounds(opt, model.x_lower.data());
  nlopt_set_upper_bounds(opt, model.x_upper.data());
  const auto objective = [](unsigned, const double* x, double* g, void* u) {
    double f = 0;
    return model_of(u).objective(x, &f) && (!g || model_of(u).gradient(x, g)) ? f : HUGE_VAL;
  };
  nlopt_set_min_objective(opt, objective, &model);
  Sides equalities{model, {}}, inequalities{model, {}};
  for (int j = 0; j < model.m; ++j) {
    const double lower = model.c_lower[j], upper = model.c_upper[j];
    if (lower == upper) equalities.list.push_back({j, 1, upper});
    if (lower < upper && std::isfinite(upper)) inequalities.list.push_back({j, 1, upper});
    if (lower < upper && std::isfinite(lower)) inequalities.list.push_back({j, -1, lower});
  }
  const std::vector<double> tolerances(2 * model.m + 1, 1e-8);
  const auto add = [&](auto adder, Sides& sides) {
    return sides.list.empty() ||
           adder(opt, sides.list.size(), Sides::evaluate, &sides, tolerances.data()) > 0;
  };
  answer.unsupported = !add(nlopt_add_equality_mconstraint, equalities) ||
                       !add(nlopt_add_inequality_mconstraint, inequalities);
  if (!answer.unsupported) {
    nlopt_set_xtol_rel(opt, 1e-9);
    nlopt_set_maxeval(opt, model.given == Derivatives::none ? point_budget(model) : 10000);
    double f = 0;
    answer.status = nlopt_optimize(opt, answer.x.data(), &f);
    answer.claims_optimal = answer.status > 0 && answer.status <= NLOPT_XTOL_REACHED;
  }
  nlopt_destroy(opt);
  return answer;
}

extern "C" void setulb_(int* n, int* m, double* x, double* l, double* u, int* nbd, double* f,
                        double* g, double* factr, double* pgtol, double* wa, int* iwa, char* task,
                        int* iprint, char* csave, int* lsave, int* isave, double* dsave,
                        size_t task_length, size_t csave_length);

// L-BFGS-B 3.0 with ten pairs, run to a projected gradient of 1e-6.
Answer solve_with_lbfgsb(Model& model) {
  Answer answer{model.start, std::vector<double>(model.m)};
  answer.unsupported = model.m > 0 || model.given == Derivatives::none;
  if (answer.unsupported) return answer;
  int n = model.n, pairs = 10, quiet = -1, lsave[4], isave[44];
  double f = 0, factr = 0, pgtol = 1e-6, dsave[29];
  std::vector<double> g(n), work((2 * pairs + 5) * size_t(n) + 11 * pairs * pairs + 8 * pairs);
  std::vector<int> bound_kind(n), iwork(3 * size_t(n));
  for (int i = 0; i < n; ++i) {
    const bool lower = std::isfinite(model.x_lower[i]), upper = std::isfinite(model.x_upper[i]);
    bound_kind[i] = lower && upper ? 2 : lower ? 1 : upper ? 3 : 0;
  }
  char task[60], csave[60];
  std::memset(task, ' ', sizeof task);
  std::memcpy(task, "START", 5);
  const auto task_is = [&](const char* word) { return !std::strncmp(task, word, strlen(word)); };
  while (model.usage.points.size() < 15000) {
    setulb_(&n, &pairs, answer.x.data(), model.x_lower.data(), model.x_upper.data(),
            bound_kind.data(), &f, g.data(), &factr, &pgtol, work.data(), iwork.data(), task,
            &quiet, csave, lsave, isave, dsave, sizeof task, sizeof csave);
    if (task_is("NEW_X")) continue;
    if (!task_is("FG")) break;
    if (!model.objective(answer.x.data(), &f) || !model.gradient(answer.x.data(), g.data())) break;
  }
  answer.claims_optimal = task_is("CONV");
  answer.status = !answer.claims_optimal;
  return answer;
}
