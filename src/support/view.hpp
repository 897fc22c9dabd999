// Views of arrays that someone else owns, usually the workspace.
#pragma once

#include <cassert>
#include <concepts>
#include <cstdint>
#include <type_traits>

namespace talweg {

// Counts of matrix entries outgrow int; counts of variables and constraints do not.
using Index = std::int64_t;

// Like std::span, with a signed size and checked indices in debug builds. Assigning a view
// rebinds it: copy() moves the values.
template <class T>
class View {
 public:
  constexpr View() = default;
  constexpr View(T* data, Index size) : data_(data), size_(size) {}

  template <class Range>
  requires requires(Range& range) {
    { range.data() } -> std::convertible_to<T*>;
  }
  constexpr View(Range& range) : data_(range.data()), size_(static_cast<Index>(range.size())) {}

  constexpr operator View<const T>() const requires(!std::is_const_v<T>) { return {data_, size_}; }

  constexpr T& operator[](Index i) const {
    assert(0 <= i && i < size_);
    return data_[i];
  }
  constexpr T* data() const { return data_; }
  constexpr Index size() const { return size_; }
  constexpr bool empty() const { return size_ == 0; }
  constexpr T* begin() const { return data_; }
  constexpr T* end() const { return data_ + size_; }

  constexpr View slice(Index start, Index length) const {
    assert(0 <= start && 0 <= length && start + length <= size_);
    return {data_ + start, length};
  }
  constexpr View first(Index length) const { return slice(0, length); }
  constexpr View from(Index start) const { return slice(start, size_ - start); }

 private:
  T* data_ = nullptr;
  Index size_ = 0;
};

using Vector = View<double>;
using ConstVector = View<const double>;

}  // namespace talweg
