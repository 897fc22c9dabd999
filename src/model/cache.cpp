#include "model/cache.hpp"

#include <new>

namespace talweg {
namespace {

// Large models get fewer entries, down to one: copies there cost memory and bandwidth.
Index entry_count(const Shape& shape, Index most) {
  const Index doubles = 1 + 2 * Index{shape.n} + shape.m + shape.p + shape.jacobian_pattern.size() +
                        shape.residual_pattern.size();
  return std::clamp<Index>((Index{1} << 16) / doubles, doubles < (1 << 21) ? 2 : 1, most);
}

}  // namespace

Cache::Cache(const Shape& shape, Workspace& workspace)
    : shape_(shape),
      workspace_(workspace),
      entries_(workspace.uninitialized<Entry>(entry_count(shape, kMostEntries))) {}

Cache::Entry* Cache::find(ConstVector x) {
  for (int age = 0; age < used_; ++age) {
    Entry& entry = entries_[newest_ >= age ? newest_ - age : newest_ - age + used_];
    if ((x.empty() || entry.point.x[0] == x[0]) && same_bits(entry.point.x, x)) return &entry;
  }
  return nullptr;
}

Cache::Entry& Cache::claim(ConstVector x) {
  if (used_ < entries_.size()) {
    new (&entries_[used_]) Entry{Point::for_values(shape_, workspace_)};
    newest_ = used_++;
  } else {
    newest_ = (newest_ + 1) % used_;
    if (&entries_[newest_] == spared_) newest_ = (newest_ + 1) % used_;
  }
  Entry& entry = entries_[newest_];
  entry.values = entry.derivatives = State::unknown;
  entry.sampled = 0;
  copy(x, entry.point.x);
  return entry;
}

void Cache::make_room_for_derivatives(Entry& entry) {
  if (entry.point.gradient.data() == nullptr) entry.point.add_derivatives(shape_, workspace_);
}

void Cache::forget_differences() {
  for (Entry& entry : entries_.first(used_)) entry.derivatives = State::unknown;
}

}  // namespace talweg
