// Seeded pseudo-random numbers that are the same on every platform: SplitMix64 (Steele, Lea and
// Flood, 2014).
#pragma once

#include <cstdint>

namespace talweg {

class Random {
 public:
  explicit Random(std::uint64_t seed = 1) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(bits() >> 11) * 0x1p-53;
  }
  int below(int limit) { return static_cast<int>(bits() % static_cast<std::uint64_t>(limit)); }
  // Between 1/2 and 1 in magnitude, of either sign: one entry of a generic direction.
  double generic() {
    const double value = uniform(-0.5, 0.5);
    return value < 0 ? value - 0.5 : value + 0.5;
  }

 private:
  std::uint64_t state_;
};

}  // namespace talweg
