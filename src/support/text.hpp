// Builds messages without format strings and without the host's locale.
#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>

namespace talweg {

// A number with a chosen count of significant digits. A plain double is written with four.
struct Digits {
  double value;
  int digits;
};
// The shortest text that reads back as the same number.
struct Exactly {
  double value;
};
// A number in exponent form, for the columns of a table.
struct Scientific {
  double value;
  int decimals;
};

void append(std::string& out, std::string_view words);
void append(std::string& out, std::int64_t number);
void append(std::string& out, double number);
void append(std::string& out, Digits number);
void append(std::string& out, Exactly number);
void append(std::string& out, Scientific number);
template <std::integral Integer>
void append(std::string& out, Integer number) {
  append(out, static_cast<std::int64_t>(number));
}

template <class... Parts>
std::string text(const Parts&... parts) {
  std::string out;
  (append(out, parts), ...);
  return out;
}

// With spaces in front, up to the width.
std::string padded(std::string_view words, int width);

}  // namespace talweg
