/* A loaded string that sags onto a floor. Each rank holds one stretch of it, and no rank the whole.
 *
 *     mpicc split_variables.c $(pkg-config --cflags --libs talweg-mpi)
 *     mpirun -n 4 ./a.out
 */
#include <stdio.h>
#include <talweg/talweg_mpi.h>

enum { N = 40 }; /* nodes on each rank */

/* All ranks are called together. Each gives the whole energy, and the gradient for its nodes. */
static int energy(int n, const double *x, double *f, double *gradient, void *user) {
  int rank = 0, ranks = 0;
  (void)user;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const int left = rank > 0 ? rank - 1 : MPI_PROC_NULL;
  const int right = rank + 1 < ranks ? rank + 1 : MPI_PROC_NULL;
  double before = 0, after = 0; /* the neighbours' nodes, or the string's fixed ends */
  MPI_Sendrecv(&x[n - 1], 1, MPI_DOUBLE, right, 0, &before, 1, MPI_DOUBLE, left, 0, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
  MPI_Sendrecv(&x[0], 1, MPI_DOUBLE, left, 0, &after, 1, MPI_DOUBLE, right, 0, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);

  const double load = 0.02;
  *f = right == MPI_PROC_NULL ? x[n - 1] * x[n - 1] / 2 : 0;
  for (int i = 0; i < n; ++i) {
    const double rise = x[i] - (i > 0 ? x[i - 1] : before);
    const double next_rise = (i + 1 < n ? x[i + 1] : after) - x[i];
    *f += rise * rise / 2 + load * x[i];
    if (gradient != NULL) gradient[i] = rise - next_rise + load;
  }
  return MPI_Allreduce(MPI_IN_PLACE, f, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD) != MPI_SUCCESS;
}

int main(int argc, char **argv) {
  double x[N] = {0}, floor_level[N];
  for (int i = 0; i < N; ++i) floor_level[i] = -1;
  MPI_Init(&argc, &argv);

  talweg_problem *problem = talweg_problem_create(N);
  talweg_problem_set_bounds(problem, N, floor_level, NULL);
  talweg_problem_set_objective_gradient(problem, energy, NULL);
  talweg_solver *solver = talweg_solver_create();
  int status = talweg_mpi_split_variables(solver, MPI_COMM_WORLD);
  if (status == TALWEG_OK) status = talweg_solve(solver, problem, N, x);
  printf("%s: energy %g; this stretch runs from %.3f to %.3f\n", talweg_status_name(status),
         talweg_solver_objective(solver), x[0], x[N - 1]);

  talweg_solver_destroy(solver);
  talweg_problem_destroy(problem);
  MPI_Finalize();
  return status == TALWEG_OK ? 0 : 1;
}
