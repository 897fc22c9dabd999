// Options files, as editors on any system save them.
#pragma once

#include "support/options/settings.hpp"

namespace talweg {

// A file's bytes as UTF-8. UTF-16 is recognized with or without its byte-order mark.
std::string decode_text(std::string bytes);

// Throws ERROR_IO or ERROR_OPTION, with the path, and then applies nothing.
void read_options(const char* path, Settings& settings);

}  // namespace talweg
