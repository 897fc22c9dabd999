// Options as people type them: "algorithm=sqp, Tolerance: 1d-8  # a comment".
#pragma once

#include "support/options/settings.hpp"

namespace talweg {

inline constexpr std::size_t kLongestOptionText = 1 << 20;

// Applies all of the text, or throws ERROR_OPTION and applies none.
void parse_options(std::string_view typed, Settings& settings);

}  // namespace talweg
