#include "kit/textbook.hpp"

#include <cmath>
#include <numbers>

namespace talweg::testing {

using X = const Jets&;

TestProblem rosenbrock() {
  return {.name = "rosenbrock",
          .start = {-1.2, 1},
          .objective = [](X x) { return 100 * sq(x[1] - sq(x[0])) + sq(1 - x[0]); },
          .solution = {1, 1},
          .optimum = 0};
}

TestProblem rosenbrock_residuals() {
  TestProblem problem = rosenbrock();
  problem.objective = nullptr;
  problem.residuals = [](X x) { return Jets{10 * (x[1] - sq(x[0])), 1 - x[0]}; };
  return problem;
}

TestProblem hs071() {
  return {.name = "hs071",
          .start = {1, 5, 5, 1},
          .objective = [](X x) { return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]; },
          .constraints = {{[](X x) { return x[0] * x[1] * x[2] * x[3]; }, 25, kInf},
                          {[](X x) { return sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]); }, 40, 40}},
          .lower = Doubles(4, 1),
          .upper = Doubles(4, 5),
          .solution = {1, 4.74299964, 3.82114998, 1.37940829},
          .optimum = 17.0140173};
}

std::vector<TestProblem> bound_constrained_textbook() {
  constexpr double kThird = std::numbers::pi / 3;
  const Formula beale = [](X x) {
    return sq(1.5 - x[0] * (1 - x[1])) + sq(2.25 - x[0] * (1 - sq(x[1]))) +
           sq(2.625 - x[0] * (1 - x[1] * sq(x[1])));
  };
  const Formula wood = [](X x) {
    return 100 * sq(x[1] - sq(x[0])) + sq(1 - x[0]) + 90 * sq(x[3] - sq(x[2])) + sq(1 - x[2]) +
           10 * sq(x[1] + x[3] - 2) + 0.1 * sq(x[1] - x[3]);
  };
  const Formula hs005 = [](X x) {
    return sin(x[0] + x[1]) + sq(x[0] - x[1]) - 1.5 * x[0] + 2.5 * x[1] + 1;
  };
  return {
      rosenbrock(),
      {.name = "beale", .start = {1, 1}, .objective = beale, .solution = {3, 0.5}, .optimum = 0},
      {.name = "hs004",
       .start = {1.125, 0.125},
       .objective = [](X x) { return pow(x[0] + 1, 3) / 3 + x[1]; },
       .lower = {1, 0},
       .solution = {1, 0},
       .optimum = 8.0 / 3},
      {.name = "hs005",
       .start = {0, 0},
       .objective = hs005,
       .lower = {-1.5, -3},
       .upper = {4, 3},
       .solution = {0.5 - kThird, -0.5 - kThird},
       .optimum = -std::sqrt(3) / 2 - kThird},
      {.name = "hs038",
       .start = {-3, -1, -3, -1},
       .objective = wood,
       .lower = Doubles(4, -10),
       .upper = Doubles(4, 10),
       .solution = Doubles(4, 1),
       .optimum = 0},
      {.name = "hs045",
       .start = Doubles(5, 2),
       .objective = [](X x) { return 2 - x[0] * x[1] * x[2] * x[3] * x[4] / 120; },
       .lower = Doubles(5, 0),
       .upper = {1, 2, 3, 4, 5},
       .solution = {1, 2, 3, 4, 5},
       .optimum = 1},
  };
}

std::vector<TestProblem> constrained_textbook() {
  const Formula hs035 = [](X x) {
    return 9 - 8 * x[0] - 6 * x[1] - 4 * x[2] + 2 * sq(x[0]) + 2 * sq(x[1]) + sq(x[2]) +
           2 * x[0] * (x[1] + x[2]);
  };
  const Formula hs043 = [](X x) {
    return sq(x[0]) + sq(x[1]) + 2 * sq(x[2]) + sq(x[3]) - 5 * (x[0] + x[1]) - 21 * x[2] + 7 * x[3];
  };
  const auto squares = [](X x) { return sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]); };
  return {
      {.name = "hs006",
       .start = {-1.2, 1},
       .objective = [](X x) { return sq(1 - x[0]); },
       .constraints = {{[](X x) { return 10 * (x[1] - sq(x[0])); }}},
       .solution = {1, 1},
       .optimum = 0},
      {.name = "hs007",
       .start = {2, 2},
       .objective = [](X x) { return log(1 + sq(x[0])) - x[1]; },
       .constraints = {{[](X x) { return sq(1 + sq(x[0])) + sq(x[1]); }, 4, 4}},
       .solution = {0, std::sqrt(3)},
       .optimum = -std::sqrt(3)},
      {.name = "hs014",
       .start = {2, 2},
       .objective = [](X x) { return sq(x[0] - 2) + sq(x[1] - 1); },
       .constraints = {{[](X x) { return sq(x[0]) / 4 + sq(x[1]); }, -kInf, 1},
                       {[](X x) { return x[0] - 2 * x[1]; }, -1, -1, true}},
       .solution = {(std::sqrt(7) - 1) / 2, (std::sqrt(7) + 1) / 4},
       .optimum = 9 - 2.875 * std::sqrt(7)},
      {.name = "hs035",
       .start = Doubles(3, 0.5),
       .objective = hs035,
       .constraints = {{[](X x) { return x[0] + x[1] + 2 * x[2]; }, -kInf, 3, true}},
       .lower = Doubles(3, 0),
       .solution = {4.0 / 3, 7.0 / 9, 4.0 / 9},
       .optimum = 1.0 / 9},
      {.name = "hs037",
       .start = Doubles(3, 10),
       .objective = [](X x) { return -x[0] * x[1] * x[2]; },
       .constraints = {{[](X x) { return x[0] + 2 * x[1] + 2 * x[2]; }, 0, 72, true}},
       .lower = Doubles(3, 0),
       .upper = Doubles(3, 42),
       .solution = {24, 12, 12},
       .optimum = -3456},
      {.name = "hs043",
       .start = Doubles(4, 0),
       .objective = hs043,
       .constraints =
           {{[=](X x) { return squares(x) + x[0] - x[1] + x[2] - x[3]; }, -kInf, 8},
            {[=](X x) { return squares(x) + sq(x[1]) + sq(x[3]) - x[0] - x[3]; }, -kInf, 10},
            {[=](X x) { return squares(x) + sq(x[0]) - sq(x[3]) + 2 * x[0] - x[1] - x[3]; }, -kInf,
             5}},
       .solution = {0, 1, 2, -1},
       .optimum = -44},
      hs071(),
  };
}

}  // namespace talweg::testing
