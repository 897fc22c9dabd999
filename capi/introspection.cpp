// What options and algorithms there are.
#include "methods/table.hpp"
#include "support/options/catalog.hpp"

using namespace talweg;

namespace {

template <class T>
T field_of(int option, T OptionRow::*field, std::type_identity_t<T> otherwise) {
  const OptionRow* const row = option_row(option);
  return row != nullptr ? row->*field : otherwise;
}

double number_of(int option, double OptionRow::*field) {
  return talweg_option_type(option) == TALWEG_TYPE_TEXT ? kNaN : field_of(option, field, kNaN);
}

}  // namespace

int talweg_option_count(void) { return static_cast<int>(option_rows().size()); }

int talweg_option_find(const char* name) {
  const OptionRow* const row = name != nullptr ? option_row(name) : nullptr;
  return row != nullptr ? row->constant : TALWEG_ERROR_OPTION;
}

const char* talweg_option_name(int option) { return field_of(option, &OptionRow::name, nullptr); }
const char* talweg_option_help(int option) { return field_of(option, &OptionRow::help, nullptr); }
int talweg_option_type(int option) {
  return field_of(option, &OptionRow::type, TALWEG_ERROR_OPTION);
}
double talweg_option_minimum(int option) { return number_of(option, &OptionRow::minimum); }
double talweg_option_maximum(int option) { return number_of(option, &OptionRow::maximum); }
double talweg_option_default(int option) { return number_of(option, &OptionRow::initial); }

const char* talweg_option_choice(int option, int choice) {
  const OptionRow* const row = option_row(option);
  return row != nullptr ? row->choice(choice) : nullptr;
}

int talweg_algorithm_count(void) {
  return static_cast<int>(talweg_option_maximum(TALWEG_OPTION_ALGORITHM)) + 1;
}

const char* talweg_algorithm_name(int algorithm) { return algorithm_name(algorithm); }

const char* talweg_algorithm_help(int algorithm) {
  return algorithm_name(algorithm) != nullptr ? method_row(algorithm).help : nullptr;
}

int talweg_algorithm_traits(int algorithm) {
  return algorithm_name(algorithm) != nullptr ? method_row(algorithm).traits : TALWEG_ERROR_OPTION;
}

int talweg_algorithm_reads_option(int algorithm, int option) {
  const OptionRow* const row = option_row(option);
  if (row == nullptr || algorithm_name(algorithm) == nullptr) return TALWEG_ERROR_OPTION;
  return row->is_read_by(algorithm_name(algorithm)) ? 1 : 0;
}
