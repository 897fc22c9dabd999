#include "steps/line_search/line_search.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <vector>

#include "kit/jet.hpp"
#include "support/error.hpp"

namespace talweg {
namespace {

using testing::Jet;
using Curve = std::function<Jet(const Jet&)>;

class Line final : public LineFunction {
 public:
  explicit Line(Curve curve) : curve_(std::move(curve)) {}

  Jet at(double t) const { return curve_(Jet::variable(t, 0, 1, 1)); }
  LineStart start(double first) const {
    return {.value = at(0).value, .slope = at(0).first(0), .first = first, .noise = 1e-15};
  }

  bool evaluate(LineSample& sample, Need need) override {
    const Jet result = at(last = sample.t);
    sample.value = result.value;
    if (includes(need, Need::derivatives)) {
      sample.slope = result.first(0);
      ++slopes;
    }
    return std::isfinite(result.value);
  }

  double last = 0;
  int slopes = 0;

 private:
  Curve curve_;
};

// The first three are from More and Thuente (1994).
std::vector<Curve> curves() {
  return {[](const Jet& t) { return -t / (t * t + 2); },
          [](const Jet& t) { return pow(t + 0.004, 5) - 2 * pow(t + 0.004, 4); },
          [](const Jet& t) { return sqrt(sq(1 - t) + 1e-6) + 0.99 * sqrt(sq(t) + 1e-4); },
          [](const Jet& t) { return exp(20 * t) - 50 * t; },
          [](const Jet& t) { return -log(1 - t) - 10 * t; },
          [](const Jet& t) { return sq(t - 1e4); }};
}

void expect_conditions(const Line& line, const LineSearchRule& rule, double t) {
  const double start_slope = line.at(0).first(0), slope = line.at(t).first(0);
  const double change = line.at(t).value - line.at(0).value;
  EXPECT_LE(change, rule.decrease * t * start_slope);
  switch (rule.kind) {
    case TALWEG_LINE_SEARCH_GOLDSTEIN_PRICE:
      EXPECT_GE(change, rule.progress * t * start_slope);
      break;
    case TALWEG_LINE_SEARCH_WOLFE:
      EXPECT_GE(slope, rule.progress * start_slope);
      break;
    case TALWEG_LINE_SEARCH_STRONG_WOLFE:
      EXPECT_LE(std::abs(slope), -rule.progress * start_slope);
      break;
    case TALWEG_LINE_SEARCH_EXACT:
      EXPECT_LT(line.at(t * (1 - 1e-8)).first(0), 0);
      EXPECT_GT(line.at(t * (1 + 1e-8)).first(0), 0);
      break;
    default:
      break;
  }
}

TEST(LineSearch, EachRuleHoldsAtTheStepThatItReturns) {
  const LineSearchRule rules[] = {
      {TALWEG_LINE_SEARCH_ARMIJO, 0.9, 0.3},  {TALWEG_LINE_SEARCH_GOLDSTEIN_PRICE, 0.75, 0.25},
      {TALWEG_LINE_SEARCH_WOLFE, 0.5},        {TALWEG_LINE_SEARCH_STRONG_WOLFE, 0.9},
      {TALWEG_LINE_SEARCH_STRONG_WOLFE, 0.1}, {TALWEG_LINE_SEARCH_EXACT}};
  for (const Curve& curve : curves()) {
    for (LineSearchRule rule : rules) {
      for (const double first : {1e-3, 0.1, 10.0, 1e3}) {
        for (const int variant : {0, 1, 2}) {
          Line line(curve);
          LineStart start = line.start(first);
          rule.bisects = variant == 1;
          start.slopes = variant == 2 ? Slopes::costly : Slopes::cheap;
          SCOPED_TRACE(text("slope ", start.slope, " rule ", rule.kind, " first ", first,
                            " variant ", variant));
          const LineStep step = search_line(line, start, rule);
          ASSERT_TRUE(step.found);
          EXPECT_EQ(line.last, step.sample.t);
          expect_conditions(line, rule, step.sample.t);
        }
      }
    }
  }
}

TEST(LineSearch, InterpolationFindsTheMinimumOfAParabolaAtOnce) {
  for (const double first : {0.5, 4.0, 100.0}) {
    Line line([](const Jet& t) { return sq(t - 3); });
    const LineStep step = search_line(line, line.start(first), {TALWEG_LINE_SEARCH_EXACT});
    EXPECT_NEAR(step.sample.t, 3, 1e-13);
    EXPECT_EQ(step.trials, 2);
  }
}

TEST(LineSearch, BisectionHalves) {
  Line line([](const Jet& t) { return sq(t - 3); });
  const LineStep step =
      search_line(line, line.start(64), {.kind = TALWEG_LINE_SEARCH_ARMIJO, .bisects = true});
  EXPECT_EQ(step.sample.t, 4);
}

TEST(LineSearch, SlopesDecideWhereValuesAreFlat) {
  for (const int kind : {TALWEG_LINE_SEARCH_ARMIJO, TALWEG_LINE_SEARCH_GOLDSTEIN_PRICE,
                         TALWEG_LINE_SEARCH_WOLFE, TALWEG_LINE_SEARCH_STRONG_WOLFE}) {
    Line line([](const Jet& t) { return 1 + 1e-20 * sq(t - 3); });
    const LineStep step = search_line(line, line.start(10), {kind});
    ASSERT_TRUE(step.found);
    EXPECT_NEAR(step.sample.t, 3, 1e-9);
  }
}

TEST(LineSearch, ValueRulesNeedNoSlopes) {
  for (const int kind : {TALWEG_LINE_SEARCH_ARMIJO, TALWEG_LINE_SEARCH_GOLDSTEIN_PRICE}) {
    Line line(curves()[0]);
    LineStart start = line.start(1e3);
    start.slopes = Slopes::none;
    EXPECT_TRUE(search_line(line, start, {kind}).found);
    EXPECT_EQ(line.slopes, 0);
  }
}

TEST(LineSearch, ConstantStepIgnoresTheValueButNotAFailure) {
  Line line([](const Jet& t) { return -log(1 - t) - 1.1 * t; });
  LineSearchRule rule{.kind = TALWEG_LINE_SEARCH_CONSTANT, .constant_step = 0.9};
  EXPECT_EQ(search_line(line, line.start(0.1), rule).sample.t, 0.9);
  rule.constant_step = 2;
  EXPECT_LT(search_line(line, line.start(0.1), rule).sample.t, 1);
}

TEST(LineSearch, FollowsAnEndlessSlopeFarOrToItsLimit) {
  Line line([](const Jet& t) { return -t; });
  LineStart start = line.start(1);
  EXPECT_GT(search_line(line, start, {}).sample.t, 1e10);
  start.longest = 7;
  EXPECT_EQ(search_line(line, start, {}).sample.t, 7);
}

TEST(LineSearch, LeavesAMaximumAlongNegativeCurvature) {
  Line line([](const Jet& t) { return cos(t); });
  LineStart start = line.start(1e-2);
  start.curvature = -1;
  const LineStep step = search_line(line, start, {});
  ASSERT_TRUE(step.found);
  EXPECT_LT(step.sample.value, 0);
}

TEST(LineSearch, FailsWhenTheSlopeLies) {
  Line line([](const Jet& t) { return t; });
  const LineStep step = search_line(line, {.value = 0, .slope = -1, .shortest = 1e-16}, {});
  EXPECT_FALSE(step.found);
  EXPECT_LT(step.trials, 60);
}

TEST(LineSearch, RefusesConstantsThatConflict) {
  Options options;
  options.sufficient_decrease = 0.3;
  options.sufficient_progress = 0.2;
  EXPECT_THROW(LineSearchRule{}.with(options), Error);
  options.sufficient_progress = 0.4;
  EXPECT_EQ(LineSearchRule{}.with(options).progress, 0.4);
  options.line_search = TALWEG_LINE_SEARCH_GOLDSTEIN_PRICE;
  EXPECT_THROW(LineSearchRule{}.with(options), Error);
}

}  // namespace
}  // namespace talweg
