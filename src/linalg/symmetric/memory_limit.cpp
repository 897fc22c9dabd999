#include "linalg/symmetric/memory_limit.hpp"

#include <unistd.h>

#include <cmath>

#include "support/error.hpp"

namespace talweg {

void MemoryLimit::require(double bytes) const {
  const auto needed = static_cast<std::int64_t>(std::ceil(bytes / 1e6));
  if (megabytes_ > 0) {
    if (needed <= megabytes_) return;
    fail(TALWEG_ERROR_MEMORY, "the factorization needs ", needed, " MB, and max_megabytes is ",
         megabytes_);
  }
  // Asking the system takes longer than a small solve.
  if (needed < 64) return;
  const std::int64_t machine =
      std::int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE) / 1000000;
  if (machine > 0 && needed > machine) {
    fail(TALWEG_ERROR_MEMORY, "the factorization needs ", needed, " MB, and the machine has ",
         machine, " MB");
  }
}

}  // namespace talweg
