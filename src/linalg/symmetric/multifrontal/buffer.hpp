// An array that can grow. Unlike a std::vector it touches no page before it is used, and a large
// one grows by moving pages, not by holding two copies: both matter to a factor's peak memory.
#pragma once

#include <cstdlib>

#include "support/error.hpp"
#include "support/view.hpp"

namespace talweg {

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
    const std::size_t bytes = (capacity + 1) * sizeof(T);
    void* const moved = std::realloc(data_, bytes);
    if (moved == nullptr) {
      fail(TALWEG_ERROR_MEMORY, "no memory for ", static_cast<double>(bytes) / 1e6,
           " MB of the factorization");
    }
    data_ = static_cast<T*>(moved);
    capacity_ = capacity;
  }

 private:
  T* data_ = nullptr;
  Index capacity_ = 0;
};

}  // namespace talweg
