// The names of a model's variables and constraints, from the files stub.col and stub.row.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace talweg::ampl {

struct Names {
  // What the files do not name keeps the library's name, x[i] or c[j].
  Names(const std::string& stub, int n, int m);

  // One of the library's messages, in the model's names.
  std::string translate(std::string_view text) const;

  std::vector<std::string> variables, constraints;
};

}  // namespace talweg::ampl
