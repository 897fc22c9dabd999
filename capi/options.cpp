// Setting and reading options.
#include <cstring>

#include "capi/guard.hpp"
#include "support/options/file.hpp"
#include "support/options/parser.hpp"

using namespace talweg;

namespace {

const OptionRow& checked_row(int option) {
  const OptionRow* const row = option_row(option);
  if (row == nullptr) fail(TALWEG_ERROR_OPTION, "there is no option with the constant ", option);
  return *row;
}

const OptionRow& numeric_row(int option, bool as_real) {
  const OptionRow& row = checked_row(option);
  const bool is_text = row.type == TALWEG_TYPE_TEXT, is_real = row.type == TALWEG_TYPE_REAL;
  if (is_text || is_real != as_real) {
    fail(TALWEG_ERROR_OPTION, row.name, " goes through the ",
         is_text   ? "text"
         : is_real ? "real"
                   : "integer",
         " functions");
  }
  return row;
}

// A text over the limit is not read to its end.
std::string_view bounded(const char* text, const char* name) {
  require_pointer(text, name);
  return {text, strnlen(text, kLongestOptionText + 1)};
}

template <class Change>
int change(talweg_solver* solver, Change&& apply) {
  return guarded(solver, [&] {
    require_idle(*solver);
    apply(solver->settings);
  });
}

}  // namespace

int talweg_solver_set_options(talweg_solver* solver, const char* text) {
  return change(solver,
                [&](Settings& settings) { parse_options(bounded(text, "text"), settings); });
}

int talweg_solver_read_options(talweg_solver* solver, const char* path) {
  return change(solver, [&](Settings& settings) {
    require_pointer(path, "path");
    read_options(path, settings);
  });
}

int talweg_solver_reset_options(talweg_solver* solver) {
  return change(solver, [](Settings& settings) { settings = {}; });
}

int talweg_solver_set_algorithm(talweg_solver* solver, int algorithm) {
  return talweg_solver_set_integer(solver, TALWEG_OPTION_ALGORITHM, algorithm);
}

int talweg_solver_set_integer(talweg_solver* solver, int option, int64_t value) {
  return change(solver, [&](Settings& settings) {
    settings.set_number(numeric_row(option, false), static_cast<double>(value));
  });
}

int talweg_solver_set_real(talweg_solver* solver, int option, double value) {
  return change(solver,
                [&](Settings& settings) { settings.set_number(numeric_row(option, true), value); });
}

int talweg_solver_set_text(talweg_solver* solver, int option, const char* value) {
  return change(solver, [&](Settings& settings) {
    settings.set_text(checked_row(option), bounded(value, "value"));
  });
}

int talweg_solver_get_integer(talweg_solver* solver, int option, int64_t* value) {
  return guarded(solver, [&] {
    require_pointer(value, "value");
    *value = static_cast<int64_t>(solver->settings.number(numeric_row(option, false)));
  });
}

int talweg_solver_get_real(talweg_solver* solver, int option, double* value) {
  return guarded(solver, [&] {
    require_pointer(value, "value");
    *value = solver->settings.number(numeric_row(option, true));
  });
}

const char* talweg_solver_get_text(talweg_solver* solver, int option) {
  const int status =
      guarded(solver, [&] { solver->option_text = solver->settings.as_text(checked_row(option)); });
  return status == TALWEG_OK ? solver->option_text.c_str() : nullptr;
}
