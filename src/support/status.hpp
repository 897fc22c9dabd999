#pragma once

namespace talweg {

// The constant's name without its prefix, or "UNKNOWN".
const char* status_name(int status);

}  // namespace talweg
