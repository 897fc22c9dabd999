// Any bytes, as an options file in any encoding, either apply or fail with ERROR_OPTION and change
// nothing. Each value that was accepted reads back from its own text.
#include <cstdlib>

#include "support/error.hpp"
#include "support/options/file.hpp"
#include "support/options/parser.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace talweg;
  Settings settings, expected;
  try {
    parse_options(decode_text({reinterpret_cast<const char*>(data), size}), settings);
    for (const OptionRow& row : option_rows()) {
      try {
        expected.set_text(row, settings.as_text(row));
      } catch (const Error&) {
        std::abort();
      }
    }
  } catch (const Error& error) {
    if (error.status != TALWEG_ERROR_OPTION || error.message.size() > 1000) std::abort();
  }
  for (const OptionRow& row : option_rows()) {
    if (settings.as_text(row) != expected.as_text(row)) std::abort();
  }
  return 0;
}
