// Textbook problems, stated by values alone: from More, Garbow and Hillstrom (1981) and from Hock
// and Schittkowski (1981). Constants stand in the constraints' ranges, as a simulation would have
// them, so that relative noise does not vanish where a constraint is active.
#pragma once

#include <cmath>
#include <vector>

namespace noise {

struct Range {
  double lower, upper;
};

struct Problem {
  const char* name;
  double optimum;
  std::vector<double> start;
  double (*values)(const double* x, double* c);  // returns the objective
  std::vector<Range> constraints = {};
  std::vector<Range> bounds = {};
};

inline double sq(double value) { return value * value; }
inline Range equal(double value) { return {value, value}; }
inline Range at_most(double value) { return {-HUGE_VAL, value}; }
inline Range at_least(double value) { return {value, HUGE_VAL}; }

template <int N>
double chained_rosenbrock(const double* x, double* /*c*/) {
  double sum = 0;
  for (int i = 0; i + 1 < N; ++i) sum += 100 * sq(x[i + 1] - sq(x[i])) + sq(1 - x[i]);
  return sum;
}

// Schittkowski's (1987) problem 394.
inline double quartic_on_sphere(const double* x, double* c) {
  double sum = c[0] = 0;
  for (int i = 0; i < 20; ++i) {
    sum += (i + 1) * (sq(x[i]) + sq(sq(x[i])));
    c[0] += sq(x[i]);
  }
  return sum;
}

// clang-format off
inline std::vector<Problem> textbook() {
  using X = const double*;
  using C = double*;
  const double root2 = std::sqrt(2.0);
  return {
    {"rosenbrock", 0, {-1.2, 1}, chained_rosenbrock<2>},
    {"beale", 0, {1, 1}, [](X x, C) {
       return sq(1.5 - x[0] * (1 - x[1])) + sq(2.25 - x[0] * (1 - sq(x[1]))) +
              sq(2.625 - x[0] * (1 - x[1] * sq(x[1]))); }},
    {"helical_valley", 0, {-1, 0, 0}, [](X x, C) {
       const double turn = std::atan(x[1] / x[0]) / (2 * M_PI) + (x[0] < 0 ? 0.5 : 0);
       return 100 * sq(x[2] - 10 * turn) + 100 * sq(std::hypot(x[0], x[1]) - 1) + sq(x[2]); }},
    {"powell_singular", 0, {3, -1, 0, 1}, [](X x, C) {
       return sq(x[0] + 10 * x[1]) + 5 * sq(x[2] - x[3]) + sq(sq(x[1] - 2 * x[2])) +
              10 * sq(sq(x[0] - x[3])); }},
    {"jennrich_sampson", 124.362182, {0.3, 0.4}, [](X x, C) {
       double sum = 0;
       for (int i = 1; i <= 10; ++i) sum += sq(2 + 2 * i - std::exp(i * x[0]) - std::exp(i * x[1]));
       return sum; }},
    {"brown_dennis", 85822.2016, {25, 5, -5, -1}, [](X x, C) {
       double sum = 0;
       for (int i = 1; i <= 20; ++i) {
         const double t = i / 5.0;
         sum += sq(sq(x[0] + t * x[1] - std::exp(t)) + sq(x[2] + x[3] * std::sin(t) - std::cos(t)));
       }
       return sum; }},
    {"hs5", -1.91322295, {0, 0}, [](X x, C) {
       return std::sin(x[0] + x[1]) + sq(x[0] - x[1]) - 1.5 * x[0] + 2.5 * x[1] + 1; },
     {}, {{-1.5, 4}, {-3, 3}}},
    {"hs38", 0, {-3, -1, -3, -1}, [](X x, C) {
       return 100 * sq(x[1] - sq(x[0])) + sq(1 - x[0]) + 90 * sq(x[3] - sq(x[2])) + sq(1 - x[2]) +
              10.1 * (sq(x[1] - 1) + sq(x[3] - 1)) + 19.8 * (x[1] - 1) * (x[3] - 1); },
     {}, std::vector<Range>(4, {-10, 10})},
    {"hs45", 1, {0.5, 1, 1.5, 2, 2}, [](X x, C) { return 2 - x[0] * x[1] * x[2] * x[3] * x[4] / 120; },
     {}, {{0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}}},
    {"hs6", 0, {-1.2, 1}, [](X x, C c) { c[0] = 10 * (x[1] - sq(x[0])); return sq(1 - x[0]); },
     {equal(0)}},
    {"hs7", -1.73205081, {2, 2}, [](X x, C c) {
       c[0] = sq(1 + sq(x[0])) + sq(x[1]);
       return std::log(1 + sq(x[0])) - x[1]; }, {equal(4)}},
    {"hs12", -30, {0, 0}, [](X x, C c) {
       c[0] = 4 * sq(x[0]) + sq(x[1]);
       return sq(x[0]) / 2 + sq(x[1]) - x[0] * x[1] - 7 * x[0] - 7 * x[1]; }, {at_most(25)}},
    {"hs18", 5, {2, 2}, [](X x, C c) {
       c[0] = x[0] * x[1];
       c[1] = sq(x[0]) + sq(x[1]);
       return sq(x[0]) / 100 + sq(x[1]); }, {at_least(25), at_least(25)}, {{2, 50}, {0, 50}}},
    {"hs26", 0, {-2.6, 2, 2}, [](X x, C c) {
       c[0] = (1 + sq(x[1])) * x[0] + sq(sq(x[2]));
       return sq(x[0] - x[1]) + sq(sq(x[1] - x[2])); }, {equal(3)}},
    {"hs27", 0.04, {2, 2, 2}, [](X x, C c) {
       c[0] = x[0] + sq(x[2]);
       return sq(x[0] - 1) / 100 + sq(x[1] - sq(x[0])); }, {equal(-1)}},
    {"hs29", -16 * root2, {1, 1, 1}, [](X x, C c) {
       c[0] = sq(x[0]) + 2 * sq(x[1]) + 4 * sq(x[2]);
       return -x[0] * x[1] * x[2]; }, {at_most(48)}},
    {"hs35", 1.0 / 9, {0.5, 0.5, 0.5}, [](X x, C c) {
       c[0] = x[0] + x[1] + 2 * x[2];
       return 9 - 8 * x[0] - 6 * x[1] - 4 * x[2] + 2 * sq(x[0]) + 2 * sq(x[1]) + sq(x[2]) +
              2 * x[0] * (x[1] + x[2]); }, {at_most(3)}, std::vector<Range>(3, at_least(0))},
    {"hs39", -1, {2, 2, 2, 2}, [](X x, C c) {
       c[0] = x[1] - x[0] * sq(x[0]) - sq(x[2]);
       c[1] = sq(x[0]) - x[1] - sq(x[3]);
       return -x[0]; }, {equal(0), equal(0)}},
    {"hs43", -44, {0, 0, 0, 0}, [](X x, C c) {
       c[0] = sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) + x[0] - x[1] + x[2] - x[3];
       c[1] = sq(x[0]) + 2 * sq(x[1]) + sq(x[2]) + 2 * sq(x[3]) - x[0] - x[3];
       c[2] = 2 * sq(x[0]) + sq(x[1]) + sq(x[2]) + 2 * x[0] - x[1] - x[3];
       return sq(x[0]) + sq(x[1]) + 2 * sq(x[2]) + sq(x[3]) - 5 * x[0] - 5 * x[1] - 21 * x[2] +
              7 * x[3]; }, {at_most(8), at_most(10), at_most(5)}},
    {"hs46", 0, {root2 / 2, 1.75, 0.5, 2, 2}, [](X x, C c) {
       c[0] = sq(x[0]) * x[3] + std::sin(x[3] - x[4]);
       c[1] = x[1] + sq(sq(x[2]) * x[3]);
       return sq(x[0] - x[1]) + sq(x[2] - 1) + std::pow(x[3] - 1, 4) + std::pow(x[4] - 1, 6); },
     {equal(1), equal(2)}},
    {"hs65", 0.95352886, {-4.5, 4.5, 0}, [](X x, C c) {
       c[0] = sq(x[0]) + sq(x[1]) + sq(x[2]);
       return sq(x[0] - x[1]) + sq(x[0] + x[1] - 10) / 9 + sq(x[2] - 5); },
     {at_most(48)}, {{-4.5, 4.5}, {-4.5, 4.5}, {-5, 5}}},
    {"hs71", 17.0140173, {1, 5, 5, 1}, [](X x, C c) {
       c[0] = x[0] * x[1] * x[2] * x[3];
       c[1] = sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]);
       return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]; },
     {at_least(25), equal(40)}, std::vector<Range>(4, {1, 5})},
    {"hs77", 0.24150513, {2, 2, 2, 2, 2}, [](X x, C c) {
       c[0] = sq(x[0]) * x[3] + std::sin(x[3] - x[4]);
       c[1] = x[1] + sq(sq(x[2]) * x[3]);
       return sq(x[0] - 1) + sq(x[0] - x[1]) + sq(x[2] - 1) + std::pow(x[3] - 1, 4) +
              std::pow(x[4] - 1, 6); }, {equal(2 * root2), equal(8 + root2)}},
    {"hs78", -2.91970041, {-2, 1.5, 2, -1, -1}, [](X x, C c) {
       c[0] = sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) + sq(x[4]);
       c[1] = x[1] * x[2] - 5 * x[3] * x[4];
       c[2] = x[0] * sq(x[0]) + x[1] * sq(x[1]);
       return x[0] * x[1] * x[2] * x[3] * x[4]; }, {equal(10), equal(0), equal(-1)}},
    {"hs79", 0.07877682, {2, 2, 2, 2, 2}, [](X x, C c) {
       c[0] = x[0] + sq(x[1]) + x[2] * sq(x[2]);
       c[1] = x[1] - sq(x[2]) + x[3];
       c[2] = x[0] * x[4];
       return sq(x[0] - 1) + sq(x[0] - x[1]) + sq(x[1] - x[2]) + sq(sq(x[2] - x[3])) +
              sq(sq(x[3] - x[4])); }, {equal(2 + 3 * root2), equal(2 * root2 - 2), equal(2)}},
    {"hs100", 680.630057, {1, 2, 0, 4, 0, 1, 1}, [](X x, C c) {
       c[0] = 2 * sq(x[0]) + 3 * sq(sq(x[1])) + x[2] + 4 * sq(x[3]) + 5 * x[4];
       c[1] = 7 * x[0] + 3 * x[1] + 10 * sq(x[2]) + x[3] - x[4];
       c[2] = 23 * x[0] + sq(x[1]) + 6 * sq(x[5]) - 8 * x[6];
       c[3] = 4 * sq(x[0]) + sq(x[1]) - 3 * x[0] * x[1] + 2 * sq(x[2]) + 5 * x[5] - 11 * x[6];
       return sq(x[0] - 10) + 5 * sq(x[1] - 12) + sq(sq(x[2])) + 3 * sq(x[3] - 11) +
              10 * std::pow(x[4], 6) + 7 * sq(x[5]) + sq(sq(x[6])) - 4 * x[5] * x[6] - 10 * x[5] -
              8 * x[6]; }, {at_most(127), at_most(282), at_most(196), at_most(0)}},
    {"s394", 1.91666667, std::vector<double>(20, 2), quartic_on_sphere, {equal(1)}},
    {"chained_rosenbrock", 0, std::vector<double>(20, 0), chained_rosenbrock<20>},
  };
}
// clang-format on

}  // namespace noise
