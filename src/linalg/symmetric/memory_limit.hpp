// Refuses a factorization that would not fit, before its memory is asked for: a system that
// overcommits would grant the request, and end the process later.
#pragma once

#include <cstdint>

namespace talweg {

class MemoryLimit {
 public:
  // 0 stands for the machine's memory.
  explicit MemoryLimit(std::int64_t megabytes) : megabytes_(megabytes) {}

  // Throws ERROR_MEMORY, with the size.
  void require(double bytes) const;

 private:
  std::int64_t megabytes_;
};

}  // namespace talweg
