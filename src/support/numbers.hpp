// Constants of double-precision arithmetic.
#pragma once

#include <limits>

namespace talweg {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kRootEpsilon = 0x1p-26;

constexpr double square(double value) { return value * value; }

}  // namespace talweg
