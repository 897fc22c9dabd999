// The values of the options: one field for each row of table.def. A choice holds its constant.
#pragma once

#include <talweg/talweg.h>

#include <cstdint>
#include <string_view>

#include "support/numbers.hpp"

namespace talweg {

// Integers up to here are exact as doubles, in which ranges and defaults are reported.
inline constexpr std::int64_t kLargestInteger = std::int64_t{1} << 53;

struct Options {
  using Real = double;
  using Integer = std::int64_t;
  using Boolean = bool;
  // The characters belong to the solver's Settings, so that options are cheap to copy.
  struct Text : std::string_view {
    constexpr Text(int /*no default*/) {}
    constexpr Text(std::string_view characters) : std::string_view(characters) {}
  };

#define OPTION(name, constant, type, initial, ...) type name = type(initial);
#define CHOICE(name, constant, initial, ...) int name = (initial);
#include "support/options/table.def"
#undef OPTION
#undef CHOICE
};

}  // namespace talweg
