/* Every rank makes the same solve, and each runs its share of the simulations.
 *
 *     mpicc share_evaluations.c $(pkg-config --cflags --libs talweg-mpi) -lm
 *     mpirun -n 4 ./a.out
 */
#include <math.h>
#include <stdio.h>
#include <talweg/talweg_mpi.h>

enum { N = 20 };

static int simulate(int n, const double *x, double *f, void *runs) {
  ++*(int *)runs;
  *f = 0;
  for (int i = 0; i < n; ++i) *f += cosh(x[i] - 0.1 * i);
  return 0;
}

int main(int argc, char **argv) {
  int rank = 0, runs = 0;
  double x[N] = {0};
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  talweg_problem *problem = talweg_problem_create(N);
  talweg_problem_set_objective(problem, simulate, &runs);
  talweg_solver *solver = talweg_solver_create();
  int status = talweg_mpi_share_evaluations(solver, MPI_COMM_WORLD);
  if (status == TALWEG_OK) status = talweg_solve(solver, problem, N, x);
  printf("rank %d: %s, f = %g, after %d of %d runs\n", rank, talweg_status_name(status),
         talweg_solver_objective(solver), runs,
         (int)talweg_solver_evaluations(solver, TALWEG_OBJECTIVE));

  talweg_solver_destroy(solver);
  talweg_problem_destroy(problem);
  MPI_Finalize();
  return status == TALWEG_OK ? 0 : 1;
}
