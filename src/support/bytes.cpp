#include "support/bytes.hpp"

#include <array>

namespace talweg {
namespace {

constexpr std::array<std::uint32_t, 256> kRemainders = [] {
  std::array<std::uint32_t, 256> remainders{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t remainder = byte;
    for (int bit = 0; bit < 8; ++bit) remainder = remainder >> 1 ^ (remainder & 1 ? 0xedb88320 : 0);
    remainders[byte] = remainder;
  }
  return remainders;
}();

}  // namespace

std::uint32_t checksum(std::string_view bytes) {
  std::uint32_t sum = 0xffffffff;
  for (const char byte : bytes) sum = kRemainders[(sum ^ byte) & 0xff] ^ sum >> 8;
  return ~sum;
}

void put_integer(std::string& bytes, std::uint64_t value, int width) {
  char digits[8];
  for (int k = 0; k < 8; ++k) digits[k] = static_cast<char>(value >> 8 * k);
  bytes.append(digits, width);
}

void put_reals(std::string& bytes, ConstVector values) {
  for (const double value : values) put_integer(bytes, std::bit_cast<std::uint64_t>(value), 8);
}

void put_checksum(std::string& bytes, std::size_t start) {
  put_integer(bytes, checksum(std::string_view(bytes).substr(start)), 4);
}

std::uint64_t take_integer(std::string_view& bytes, int width) {
  assert(std::ssize(bytes) >= width);
  std::uint64_t value = 0;
  for (int k = 0; k < width; ++k)
    value |= std::uint64_t{static_cast<std::uint8_t>(bytes[k])} << 8 * k;
  bytes.remove_prefix(width);
  return value;
}

void take_reals(std::string_view& bytes, Vector values) {
  for (double& value : values) value = std::bit_cast<double>(take_integer(bytes, 8));
}

bool ends_in_checksum(std::string_view bytes) {
  std::string_view end = bytes.substr(bytes.size() - 4);
  return take_integer(end, 4) == checksum(bytes.substr(0, bytes.size() - 4));
}

}  // namespace talweg
