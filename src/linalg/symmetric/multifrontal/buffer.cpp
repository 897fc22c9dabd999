#include "linalg/symmetric/multifrontal/buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include "support/error.hpp"

namespace talweg {

void* reallocate(void* memory, std::size_t bytes) {
  char* const moved = static_cast<char*>(std::realloc(memory, bytes));
  if (moved == nullptr) {
    fail(TALWEG_ERROR_MEMORY, "no memory for ", static_cast<double>(bytes) / 1e6,
         " MB of the factorization");
  }
#ifdef MADV_HUGEPAGE
  // Touching a factor's small pages for the first time takes longer than computing it.
  if (bytes >= std::size_t{4} << 20) {
    const std::size_t offset = reinterpret_cast<std::uintptr_t>(moved) % sysconf(_SC_PAGESIZE);
    madvise(moved - offset, bytes + offset, MADV_HUGEPAGE);
  }
#endif
  return moved;
}

}  // namespace talweg
