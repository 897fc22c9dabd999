// The clock of a solve, and the two things that may end it at any moment: time and a stop request.
#pragma once

#include <atomic>
#include <chrono>

#include "support/error.hpp"
#include "support/numbers.hpp"

namespace talweg {

class Limits {
 public:
  Limits(double max_seconds, const std::atomic<bool>& stop_requested)
      : max_seconds_(max_seconds), stop_requested_(stop_requested) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }

  void enforce() const {
    if (stop_requested_.load(std::memory_order_relaxed)) throw Interruption{TALWEG_STOPPED};
    if (max_seconds_ < kInfinity && seconds() >= max_seconds_)
      throw Interruption{TALWEG_TIME_LIMIT};
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point began_ = Clock::now();
  double max_seconds_;
  const std::atomic<bool>& stop_requested_;
};

}  // namespace talweg
