// What it costs to embed a solve, and what threads and ranks gain.
//
//     bench_embedding                   ask/tell, the journal, threads, and the count of reductions
//     mpirun -n 2 bench_embedding mpi   shared evaluations
#include <talweg/talweg.h>
#ifdef TALWEG_HAS_MPI
#include <talweg/talweg_mpi.h>
#endif

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <string>
#include <vector>

namespace {

constexpr int kN = 20;
constexpr double kSimulationSeconds = 5e-3;

int chained_rosenbrock(int n, const double* x, double* f, double* gradient, void* /*user*/) {
  *f = 0;
  for (int i = 0; i + 1 < n; ++i) {
    const double bend = x[i + 1] - x[i] * x[i], gap = 1 - x[i];
    *f += 100 * bend * bend + gap * gap;
    if (gradient == nullptr) continue;
    gradient[i] -= 400 * bend * x[i] + 2 * gap;
    gradient[i + 1] += 200 * bend;
  }
  return 0;
}

int quick(int n, const double* x, double* f, void* user) {
  return chained_rosenbrock(n, x, f, nullptr, user);
}

// It burns processor time, so that threads gain nothing unless they really run at once.
int slow(int n, const double* x, double* f, void* user) {
  const auto thread_seconds = [] {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
  };
  for (const double end = thread_seconds() + kSimulationSeconds; thread_seconds() < end;) continue;
  return quick(n, x, f, user);
}

template <class Work>
double least_seconds(int repeats, const Work& work) {
  double least = HUGE_VAL;
  while (repeats-- > 0) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    least = std::min(least, spent.count());
  }
  return least;
}

struct Solve {
  explicit Solve(talweg_objective_fn objective, const std::string& options = "") {
    talweg_problem_set_objective(problem, objective, nullptr);
    talweg_problem_set_thread_safe(problem, 1);
    talweg_solver_set_options(solver, options.c_str());
  }
  Solve(const Solve&) = delete;
  Solve& operator=(const Solve&) = delete;
  ~Solve() {
    talweg_solver_destroy(solver);
    talweg_problem_destroy(problem);
  }

  void operator()() const {
    std::vector<double> x(kN, -1);
    if (talweg_solve(solver, problem, kN, x.data()) < 0) std::puts(talweg_solver_message(solver));
  }
  double points() const {
    return static_cast<double>(talweg_solver_evaluations(solver, TALWEG_OBJECTIVE));
  }

  talweg_problem* problem = talweg_problem_create(kN);
  talweg_solver* solver = talweg_solver_create();
};

void time_ask_tell() {
  const Solve solve(quick);
  const double by_callbacks = least_seconds(50, solve);
  const double by_asking = least_seconds(50, [&] {
    std::vector<double> x(kN, -1);
    int wanted = 0;
    double f = 0;
    talweg_start(solve.solver, solve.problem, TALWEG_OBJECTIVE, kN, x.data());
    while (talweg_ask(solve.solver, &wanted, kN, x.data()) == TALWEG_OK && wanted != 0) {
      quick(kN, x.data(), &f, nullptr);
      talweg_tell(solve.solver, TALWEG_OBJECTIVE, 1, &f);
    }
  });
  std::printf("a request:             %.2f us by ask/tell, %.2f us by callback, solver included\n",
              1e6 * by_asking / solve.points(), 1e6 * by_callbacks / solve.points());
}

void time_journal() {
  const std::string path = "bench_embedding.journal";
  for (const int points : {20000, 200000}) {
    const Solve solve(
        quick, "algorithm=gradient journal=" + path + " max_evaluations=" + std::to_string(points));
    const double writing = least_seconds(3, [&] { std::remove(path.c_str()), solve(); });
    const double replaying = least_seconds(3, solve);
    std::printf("one of %6.0f records: %.2f us to write, %.2f us to replay\n", solve.points(),
                1e6 * writing / solve.points(), 1e6 * replaying / solve.points());
    std::remove(path.c_str());
  }
}

void time_threads() {
  const double one = least_seconds(3, Solve(slow, "max_iterations=10"));
  const double two = least_seconds(3, Solve(slow, "max_iterations=10 threads=2"));
  std::printf("two threads:           %.2f times as fast\n", one / two);
}

// One process that holds the only slice makes as many reductions as each of a thousand would.
void count_reductions() {
  const auto count = [](int, int, double*, void* calls) { return ++*static_cast<int*>(calls), 0; };
  for (const std::string algorithm : {"gradient", "conjugate_gradient", "lbfgs", "newton_cg"}) {
    for (const bool bounded : {false, true}) {
      const Solve solve(nullptr, "max_iterations=500 algorithm=" + algorithm);
      const std::vector<double> upper(kN, 0.9);
      int reductions = 0;
      talweg_problem_set_objective_gradient(solve.problem, chained_rosenbrock, nullptr);
      talweg_problem_set_bounds(solve.problem, kN, nullptr, bounded ? upper.data() : nullptr);
      talweg_solver_split_variables(solve.solver, count, nullptr, &reductions);
      solve();
      const auto iterations = static_cast<double>(talweg_solver_iterations(solve.solver));
      const auto gradients = talweg_solver_evaluations(solve.solver, TALWEG_GRADIENT);
      std::printf("%-18s %-9s %5.1f reductions and %4.1f gradients in an iteration\n",
                  algorithm.c_str(), bounded ? "bounded" : "", reductions / iterations,
                  static_cast<double>(gradients) / iterations);
    }
  }
}

#ifdef TALWEG_HAS_MPI
void time_ranks() {
  int rank = 0, ranks = 0;
  MPI_Init(nullptr, nullptr);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const Solve solve(slow, "max_iterations=10");
  const double alone = rank == 0 ? least_seconds(3, solve) : 0;
  talweg_mpi_share_evaluations(solve.solver, MPI_COMM_WORLD);
  const double together = least_seconds(3, solve);
  if (rank == 0) std::printf("%d ranks: %.2f times as fast\n", ranks, alone / together);
  MPI_Finalize();
}
#endif

}  // namespace

int main(int argc, char** /*argv*/) {
  if (argc > 1) {
#ifdef TALWEG_HAS_MPI
    time_ranks();
    return 0;
#else
    std::fputs("this build has no MPI\n", stderr);
    return 1;
#endif
  }
  time_ask_tell();
  time_journal();
  time_threads();
  count_reductions();
}
