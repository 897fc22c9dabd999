// Numbers as little-endian bytes, whatever the machine's own order, and their checksum.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

#include "support/view.hpp"

namespace talweg {

// The CRC-32 of Ethernet and zlib.
std::uint32_t checksum(std::string_view bytes);

void put_integer(std::string& bytes, std::uint64_t value, int width);
void put_reals(std::string& bytes, ConstVector values);
// Appends the checksum of the bytes from `start` on.
void put_checksum(std::string& bytes, std::size_t start);

// These consume the front of the bytes, which must be long enough.
std::uint64_t take_integer(std::string_view& bytes, int width);
void take_reals(std::string_view& bytes, Vector values);

// Whether the last four bytes are the checksum of the others.
bool ends_in_checksum(std::string_view bytes);

}  // namespace talweg
