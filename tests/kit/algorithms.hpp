// A fixture for the tests that every algorithm must pass.
#pragma once

#include <gtest/gtest.h>

#include "kit/test_problem.hpp"

namespace talweg::testing {

class ForAlgorithm : public ::testing::TestWithParam<int> {
 protected:
  std::string name() const { return talweg_algorithm_name(GetParam()); }
  std::string options(const std::string& more = "") const {
    return "algorithm=" + name() + " " + more;
  }
  bool has(int trait) const { return (talweg_algorithm_traits(GetParam()) & trait) != 0; }
  bool takes(const TestProblem& problem) const {
    return (problem.constraints.empty() || has(TALWEG_TAKES_CONSTRAINTS)) &&
           (problem.residuals || !has(TALWEG_NEEDS_RESIDUALS));
  }
  // Whether the algorithm is among these, which are separated by spaces.
  bool is_among(const std::string& names) const {
    return (" " + names + " ").find(" " + name() + " ") != std::string::npos;
  }
  // A small problem with an active bound, and constraints or residuals where the algorithm takes
  // them.
  TestProblem typical_problem() const;
};

}  // namespace talweg::testing

#define TALWEG_FOR_EVERY_ALGORITHM(fixture)                     \
  INSTANTIATE_TEST_SUITE_P(                                     \
      , fixture, ::testing::Range(0, talweg_algorithm_count()), \
      [](const auto& row) { return std::string(talweg_algorithm_name(row.param)); })
