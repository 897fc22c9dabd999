/* A solve that outlasts its job in the batch queue. Each job makes the same call, and goes on where
 * the last one ended. Here a job ends itself after 40 runs; kill -9 would do as well. */
#include <math.h>
#include <stdio.h>
#include <talweg/talweg.h>

static int simulate(int n, const double *x, double *f, void *user) {
  int *runs_left = user;
  (void)n;
  if ((*runs_left)-- == 0) return -1;
  *f = 100 * pow(x[1] - x[0] * x[0], 2) + pow(1 - x[0], 2);
  return 0;
}

static int job(void) {
  int runs_left = 40;
  double x[2] = {-1.2, 1};
  talweg_problem *problem = talweg_problem_create(2);
  talweg_problem_set_objective(problem, simulate, &runs_left);
  talweg_solver *solver = talweg_solver_create();
  talweg_solver_set_options(solver, "journal=valley.journal");

  const int status = talweg_solve(solver, problem, 2, x);
  printf("%-8s f(%.6f, %.6f) = %g\n", talweg_status_name(status), x[0], x[1],
         talweg_solver_objective(solver));
  talweg_solver_destroy(solver);
  talweg_problem_destroy(problem);
  return status;
}

int main(void) {
  int status = TALWEG_STOPPED;
  for (int jobs = 0; jobs < 50 && status == TALWEG_STOPPED; ++jobs) status = job();
  remove("valley.journal");
  return status == TALWEG_OK ? 0 : 1;
}
