/* Designs the cheapest cylindrical pressure vessel with hemispherical heads (Sandgren, 1990).
 * Any arguments are options: pressure_vessel algorithm=interior_point log_level=details */
#include <math.h>
#include <stdio.h>
#include <talweg/talweg.h>

enum { SHELL, HEAD, RADIUS, LENGTH, VARIABLES }; /* two wall thicknesses and two sizes, in inches */
enum { SHELL_STRESS, HEAD_STRESS, VOLUME, CONSTRAINTS };

static const double pi = 3.14159265358979323846;

/* One run of the "simulation" gives the cost and the constraints. No derivatives are needed. */
static int simulate(int n, const double *x, double *cost, int m, double *c, void *user) {
  const double shell = x[SHELL], head = x[HEAD], r = x[RADIUS], length = x[LENGTH];
  (void)n, (void)m, (void)user;
  *cost = 0.6224 * shell * r * length + 1.7781 * head * r * r + 3.1661 * shell * shell * length +
          19.84 * shell * shell * r;
  c[SHELL_STRESS] = shell - 0.0193 * r;
  c[HEAD_STRESS] = head - 0.00954 * r;
  c[VOLUME] = pi * r * r * (length + 4 * r / 3);
  return 0;
}

int main(int argc, char **argv) {
  const double lower[VARIABLES] = {0.0625, 0.0625, 10, 10};
  const double upper[VARIABLES] = {6, 6, 200, 200};
  const double at_least[CONSTRAINTS] = {0, 0, 1296000};
  double x[VARIABLES] = {1, 1, 50, 100};
  double price[CONSTRAINTS];
  int status, k;

  talweg_problem *problem = talweg_problem_create(VARIABLES);
  talweg_solver *solver = talweg_solver_create();
  talweg_problem_set_bounds(problem, VARIABLES, lower, upper);
  talweg_problem_set_constraints(problem, CONSTRAINTS, at_least, NULL, NULL, NULL);
  talweg_problem_set_objective_constraints(problem, simulate, NULL);

  status = talweg_solver_set_options(solver, "log_level=iterations");
  for (k = 1; k < argc && status == TALWEG_OK; ++k) {
    status = talweg_solver_set_options(solver, argv[k]);
  }
  if (status == TALWEG_OK) status = talweg_solve(solver, problem, VARIABLES, x);

  if (status == TALWEG_OK) {
    talweg_solver_constraint_multipliers(solver, CONSTRAINTS, price);
    printf("\nRadius %.3f in, length %.3f in, shell %.4f in, heads %.4f in: cost %.2f\n", x[RADIUS],
           x[LENGTH], x[SHELL], x[HEAD], talweg_solver_objective(solver));
    printf("Another 1000 cubic inches would cost %.2f more\n", 1000 * fabs(price[VOLUME]));
  } else {
    fprintf(stderr, "%s\n", talweg_solver_message(solver));
  }
  talweg_solver_destroy(solver);
  talweg_problem_destroy(problem);
  return status != TALWEG_OK;
}
