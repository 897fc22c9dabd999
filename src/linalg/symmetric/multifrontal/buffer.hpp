// An array that can grow. Unlike a std::vector it touches no page before it is used, and a large
// one grows by moving pages, not by holding two copies: both matter to a factor's peak memory.
#pragma once

#include <cstdlib>

#include "support/view.hpp"

namespace talweg {

// Like realloc, but throws ERROR_MEMORY with the size.
void* reallocate(void* memory, std::size_t bytes);

template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { std::free(data_); }

  T* data() const { return data_; }
  Index capacity() const { return capacity_; }

  // Keeps the entries that fit.
  void resize(Index capacity) {
    data_ = static_cast<T*>(reallocate(data_, (capacity + kSpare) * sizeof(T)));
    capacity_ = capacity;
  }

 private:
  // For loops that move whole vectors.
  static constexpr Index kSpare = 8;

  T* data_ = nullptr;
  Index capacity_ = 0;
};

}  // namespace talweg
