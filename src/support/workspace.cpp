#include "support/workspace.hpp"

#include <algorithm>
#include <cstdint>
#include <new>

#include "support/error.hpp"
#include "support/huge_pages.hpp"
#include "support/sanitizers.hpp"

namespace talweg {
namespace {

// Under AddressSanitizer each array has a block to itself, so that overruns are caught.
constexpr std::size_t kFirstBlock = kAddressSanitizer ? 0 : 32 << 10;
constexpr std::size_t kLargestShared = 31 << 20;

}  // namespace

struct Workspace::Block {
  Block* next;
  char* begin;
  char* end;
};

Workspace::~Workspace() {
  while (first_ != nullptr) {
    Block* const block = first_;
    first_ = block->next;
    ::operator delete(block);
  }
}

void* Workspace::cut_from_next_block(std::size_t count, std::size_t size) {
  const double megabytes = static_cast<double>(count) * static_cast<double>(size) / 1e6;
  if (count >> 48 != 0) fail(TALWEG_ERROR_MEMORY, "an array of ", megabytes, " MB is too large");
  const std::size_t bytes = (count * size + kAlignment - 1) & ~(kAlignment - 1);

  // An idle block that is too small is freed, so that idle memory never adds to the peak.
  Block*& link = current_ != nullptr ? current_->next : first_;
  while (link != nullptr && static_cast<std::size_t>(link->end - link->begin) < bytes) {
    Block* const idle = link;
    link = idle->next;
    ::operator delete(idle);
  }
  if (link == nullptr) {
    // Blocks grow fast: pages that are never touched cost nothing, and malloc keeps one large
    // block for the next solve where it would give many small ones back to the system.
    std::size_t capacity = kFirstBlock;
    if (current_ != nullptr && !kAddressSanitizer) {
      capacity =
          std::min(32 * static_cast<std::size_t>(current_->end - current_->begin), kLargestShared);
    }
    capacity = std::max(capacity, bytes);
    void* const memory = ::operator new(sizeof(Block) + kAlignment + capacity, std::nothrow);
    if (memory == nullptr) fail(TALWEG_ERROR_MEMORY, "no memory for ", megabytes, " MB more");
    prefer_huge_pages(memory, capacity);
    char* begin = static_cast<char*>(memory) + sizeof(Block);
    begin += -reinterpret_cast<std::uintptr_t>(begin) & (kAlignment - 1);
    link = new (memory) Block{nullptr, begin, begin + capacity};
  }
  rewind(link, link->begin + bytes);
  return current_->begin;
}

void Workspace::rewind(Block* block, char* next) {
  current_ = block;
  next_ = next;
  end_ = block != nullptr && !kAddressSanitizer ? block->end : next;
}

}  // namespace talweg
