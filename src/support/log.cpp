#include "support/log.hpp"

#include <cstdio>

namespace talweg {

void Log::emit(int level, const std::string& line) const {
  if (fn_ != nullptr) {
    const FloatingPointMode::Host host(*mode_);
    fn_(level, line.c_str(), user_);
  } else {
    std::puts(line.c_str());
    std::fflush(stdout);
  }
}

}  // namespace talweg
