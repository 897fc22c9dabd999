/* The host keeps its main loop. It asks where to run its simulation, and tells the outcome.
 * The problem: the can of least surface that holds one litre. */
#include <math.h>
#include <stdio.h>
#include <talweg/talweg.h>

int main(void) {
  const double pi = 3.141592653589793, litre = 1000, smallest[2] = {1, 1};
  double x[2] = {3, 20}; /* radius and height, in cm */

  talweg_problem *problem = talweg_problem_create(2);
  talweg_problem_set_bounds(problem, 2, smallest, NULL);
  talweg_problem_set_constraints(problem, 1, &litre, &litre, NULL, NULL);
  talweg_solver *solver = talweg_solver_create();

  int wanted = 0, runs = 0;
  int status = talweg_start(solver, problem, TALWEG_OBJECTIVE + TALWEG_CONSTRAINTS, 2, x);
  while (status == TALWEG_OK && (status = talweg_ask(solver, &wanted, 2, x)) == TALWEG_OK &&
         wanted) {
    const double surface = 2 * pi * x[0] * (x[0] + x[1]), volume = pi * x[0] * x[0] * x[1];
    ++runs;
    if (wanted & TALWEG_OBJECTIVE) talweg_tell(solver, TALWEG_OBJECTIVE, 1, &surface);
    if (wanted & TALWEG_CONSTRAINTS) talweg_tell(solver, TALWEG_CONSTRAINTS, 1, &volume);
  }

  printf("%s\nradius %.4f and height %.4f, after %d runs\n", talweg_solver_message(solver), x[0],
         x[1], runs);
  talweg_solver_destroy(solver);
  talweg_problem_destroy(problem);
  return status == TALWEG_OK && fabs(x[1] - 2 * x[0]) < 1e-4 ? 0 : 1;
}
