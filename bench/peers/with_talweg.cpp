#include <talweg/talweg.h>

#include <cstdio>

#include "solvers.hpp"

static int reply(const Model& model, bool evaluated) {
  const bool spent = model.given == Derivatives::none &&
                     static_cast<int>(model.usage.points.size()) > point_budget(model);
  return spent ? -1 : !evaluated;
}

static void describe(Model& model, talweg_problem* problem) {
  talweg_problem_set_bounds(problem, model.n, model.x_lower.data(), model.x_upper.data());
  const auto objective = [](int, const double* x, double* f, void* user) {
    return reply(model_of(user), model_of(user).objective(x, f));
  };
  talweg_problem_set_objective(problem, objective, &model);
  if (model.m > 0) {
    const auto constraints = [](int, const double* x, int, double* c, void* user) {
      return reply(model_of(user), model_of(user).constraints(x, c));
    };
    talweg_problem_set_constraints(problem, model.m, model.c_lower.data(), model.c_upper.data(),
                                   constraints, &model);
  }
  if (model.given == Derivatives::none) return;

  const auto gradient = [](int, const double* x, double* g, void* user) -> int {
    return !model_of(user).gradient(x, g);
  };
  talweg_problem_set_gradient(problem, gradient, &model);
  if (model.m > 0) {
    const auto jacobian = [](int, const double* x, int, int64_t, double* out, void* user) -> int {
      return !model_of(user).jacobian(x, out);
    };
    const Pattern& pattern = model.jacobian_pattern;
    talweg_problem_set_jacobian_sparse(problem, pattern.size(), pattern.rows.data(),
                                       pattern.columns.data(), 0, jacobian, &model);
    talweg_problem_set_linearity(problem, model.m, model.is_linear.data());
  }
  if (model.given == Derivatives::gradient) return;

  const auto hessian = [](int, const double* x, double sigma, int, const double* lambda, int64_t,
                          double* out, void* user) -> int {
    return !model_of(user).hessian(x, sigma, lambda, out);
  };
  const Pattern& pattern = model.hessian_pattern;
  talweg_problem_set_hessian_sparse(problem, pattern.size(), pattern.rows.data(),
                                    pattern.columns.data(), 0, hessian, &model);
}

Answer solve_with_talweg(Model& model, const std::string& options) {
  Answer answer{model.start, std::vector<double>(model.m)};
  talweg_problem* problem = talweg_problem_create(model.n);
  talweg_solver* solver = talweg_solver_create();
  describe(model, problem);
  answer.status = talweg_solver_set_options(solver, options.c_str());
  if (answer.status == TALWEG_OK) {
    answer.status = talweg_solve(solver, problem, model.n, answer.x.data());
  }
  if (answer.status < 0) std::fprintf(stderr, "%s\n", talweg_solver_message(solver));
  if (answer.status >= 0 && model.m > 0) {
    talweg_solver_constraint_multipliers(solver, model.m, answer.lambda.data());
  }
  answer.claims_optimal = answer.status == TALWEG_OK;
  answer.unsupported = answer.status == TALWEG_ERROR_UNSUPPORTED;
  talweg_solver_destroy(solver);
  talweg_problem_destroy(problem);
  return answer;
}
