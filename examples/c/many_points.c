/* Without a gradient, the solver needs n values for each one that it estimates. They can be
 * computed at once: on the solver's threads, or by a callback that takes them all. */
#include <math.h>
#include <stdio.h>
#include <talweg/talweg.h>

enum { N = 20 };

/* It writes to nothing but f, so it is thread-safe. */
static int objective(int n, const double *x, double *f, void *user) {
  (void)user;
  *f = 0;
  for (int i = 0; i < n; ++i) *f += cosh(x[i] - 0.1 * i);
  return 0;
}

/* The place to submit an array of jobs, or to fill a GPU. */
static int batch(int points, int n, const double *x, double *f, int m, double *c, int p, double *r,
                 void *user) {
  (void)m, (void)c, (void)p, (void)r;
  for (int k = 0; k < points; ++k) objective(n, &x[k * n], &f[k], user);
  return 0;
}

int main(void) {
  double by_threads[N] = {0}, by_batches[N] = {0};
  talweg_solver *solver = talweg_solver_create();

  talweg_problem *threaded = talweg_problem_create(N);
  talweg_problem_set_objective(threaded, objective, NULL);
  talweg_problem_set_thread_safe(threaded, 1);
  talweg_solver_set_options(solver, "threads=4");
  int wrong = talweg_solve(solver, threaded, N, by_threads) != TALWEG_OK;
  puts(talweg_solver_message(solver));

  talweg_problem *batched = talweg_problem_create(N);
  talweg_problem_set_objective(batched, NULL, NULL);
  talweg_problem_set_batch(batched, batch, NULL);
  talweg_solver_reset_options(solver);
  wrong |= talweg_solve(solver, batched, N, by_batches) != TALWEG_OK;
  puts(talweg_solver_message(solver));

  for (int i = 0; i < N; ++i) wrong |= by_threads[i] != by_batches[i];
  talweg_problem_destroy(threaded);
  talweg_problem_destroy(batched);
  talweg_solver_destroy(solver);
  return wrong;
}
