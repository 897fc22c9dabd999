#include "command_line.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "nl_reader.hpp"

namespace talweg::ampl {
namespace {

constexpr const char* kUsage = R"(usage: talweg [flags] model[.nl] [-AMPL] [name=value ...]

Solves a model in AMPL's .nl format. Options come from the environment variable
talweg_options, and then from the command line.

  -AMPL       write model.sol for AMPL, Pyomo or JuMP
  -s          write model.sol and show the result too
  -e          accepted for other solvers' sake: options are never echoed
  -=          list the options
  -v          show the version
  -?, --help  show this text

The exit status is 0 for an optimum, 1 for another end and 2 for an error.
With -AMPL it is 0 whenever model.sol was written.
)";

void print_version() { std::printf("Talweg %s, ASL(%ld)\n", talweg_version(), reader_date()); }

void print_options() {
  std::vector<std::pair<std::string, std::string>> rows = {
      {"objno", "The objective, counted from 1. 0 asks only for a feasible point."},
      {"options_file", "A file of the library's options."},
      {"relax_integrality", "1 treats integer variables as continuous, and drops SOS sets."},
      {"version", "Show the version. It takes no value."},
      {"wantsol",
       "Without -AMPL, the sum of 1: write the .sol file, 2: show all the variables, "
       "4: show all the constraints, 8: show no result."}};
  for (int option = 0; option < talweg_option_count(); ++option) {
    std::string help = talweg_option_help(option);
    for (int k = 0; const char* choice = talweg_option_choice(option, k); ++k) {
      help += (k == 0 ? " One of: " : ", ") + std::string(choice);
    }
    rows.emplace_back(talweg_option_name(option), help);
  }
  std::sort(rows.begin(), rows.end());
  for (const auto& [name, help] : rows) std::printf("%-22s %s\n", name.c_str(), help.c_str());
}

// Splits at blanks, commas and equals signs, except within quotes.
void append_words(std::string_view text, std::vector<std::string>& words) {
  constexpr std::string_view kSeparators = " \t\r\n,;=";
  for (size_t at = 0; (at = text.find_first_not_of(kSeparators, at)) != text.npos;) {
    const bool quoted = text[at] == '"' || text[at] == '\'';
    const size_t end = quoted ? text.find(text[at], at + 1) : text.find_first_of(kSeparators, at);
    if (quoted && end == text.npos)
      throw std::runtime_error("a quote in the options is not closed");
    words.emplace_back(text.substr(at + quoted, end - at - quoted));
    at = quoted ? end + 1 : end;
  }
}

// The shell has taken the quotes off journal="my file", so a lone pair keeps its value whole.
void append_argument(std::string_view argument, std::vector<std::string>& words) {
  const size_t equals = argument.find('=');
  if (equals == argument.npos || equals + 1 == argument.size() ||
      argument.find_first_of("=\"'", equals + 1) != argument.npos) {
    return append_words(argument, words);
  }
  append_words(argument.substr(0, equals), words);
  words.emplace_back(argument.substr(equals + 1));
}

int integer(const std::string& name, const std::string& text, int maximum) {
  int value = -1;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
  if (parsed.ptr != text.data() + text.size() || value < 0 || value > maximum) {
    throw std::runtime_error(name + " takes an integer from 0 to " + std::to_string(maximum) +
                             ", not '" + text + "'");
  }
  return value;
}

void assign(const std::string& name, const std::string& value, Invocation& invocation,
            talweg_solver* solver) {
  int status = TALWEG_OK;
  if (name == "wantsol") {
    invocation.wanted = integer(name, value, 15);
  } else if (name == "objno") {
    invocation.objective = integer(name, value, INT32_MAX);
  } else if (name == "relax_integrality") {
    invocation.relax_integrality = integer(name, value, 1) == 1;
  } else if (name == "options_file") {
    status = talweg_solver_read_options(solver, value.c_str());
  } else if (const int option = talweg_option_find(name.c_str()); option >= 0) {
    status = talweg_solver_set_text(solver, option, value.c_str());
  } else {  // the library's refusal suggests the nearest name
    status = talweg_solver_set_options(solver, (name + "=" + value).c_str());
  }
  if (status != TALWEG_OK) throw std::runtime_error(talweg_solver_message(solver));
}

void apply(const std::vector<std::string>& words, Invocation& invocation, talweg_solver* solver) {
  for (size_t k = 0; k < words.size(); ++k) {
    std::string name = words[k];
    for (char& c : name) c = c == '-' ? '_' : std::tolower(static_cast<unsigned char>(c));
    if (name == "version") {
      print_version();
    } else if (k + 1 == words.size()) {
      throw std::runtime_error("the option '" + words[k] + "' has no value; write name=value");
    } else {
      assign(name, words[++k], invocation, solver);
    }
  }
}

}  // namespace

std::optional<Invocation> read_command_line(std::span<char*> arguments, talweg_solver* solver) {
  Invocation invocation;
  std::vector<std::string> from_environment, words;
  bool flags_ended = false;
  for (const std::string argument : arguments) {
    const bool is_flag = !flags_ended && argument.size() > 1 && argument[0] == '-' &&
                         std::isdigit(static_cast<unsigned char>(argument[1])) == 0;
    if (argument == "-AMPL") {
      invocation.for_ampl = true;
    } else if (!is_flag && invocation.stub.empty()) {
      invocation.stub = argument.substr(0, argument.size() - (argument.ends_with(".nl") ? 3 : 0));
    } else if (!is_flag) {
      append_argument(argument, words);
    } else if (argument == "-v" || argument == "--version") {
      print_version();
      return std::nullopt;
    } else if (argument == "-=") {
      print_options();
      return std::nullopt;
    } else if (argument == "-?" || argument == "-h" || argument == "--help") {
      std::fputs(kUsage, stdout);
      return std::nullopt;
    } else if (argument == "-s") {
      invocation.wanted = kSolutionFile;
    } else if (argument == "--") {
      flags_ended = true;
    } else if (argument != "-e") {
      throw std::runtime_error("there is no flag " + argument + "; see talweg --help");
    }
  }
  if (invocation.stub.empty()) throw std::runtime_error("name a model; see talweg --help");

  talweg_solver_set_integer(solver, TALWEG_OPTION_LOG_LEVEL, TALWEG_LOG_LEVEL_ITERATIONS);
  if (const char* text = std::getenv("talweg_options")) append_words(text, from_environment);
  apply(from_environment, invocation, solver);
  apply(words, invocation, solver);
  return invocation;
}

}  // namespace talweg::ampl
