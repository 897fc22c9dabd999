// What ends a call early. Methods stay straight-line code because limits, stop requests and errors
// unwind through them; src/solve/ and capi/ turn these back into statuses.
#pragma once

#include <talweg/talweg.h>

#include <string>

#include "support/text.hpp"

namespace talweg {

// A negative status, and its cause in the user's terms.
struct Error {
  int status;
  std::string message;
};

// A positive status: a limit was reached, or the user asked to stop.
struct Interruption {
  int status;
};

template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(int status, const Parts&... parts) {
  throw Error{status, text(parts...)};
}

}  // namespace talweg
