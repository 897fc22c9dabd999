// The command line and the variable talweg_options, as AMPL, Pyomo and JuMP write them
// (Gay, "Hooking Your Solver to AMPL", 1997).
#pragma once

#include <talweg/talweg.h>

#include <optional>
#include <span>
#include <string>

namespace talweg::ampl {

// The bits of the keyword wantsol.
enum Wanted { kSolutionFile = 1, kAllVariables = 2, kAllConstraints = 4, kNoResult = 8 };

struct Invocation {
  std::string stub;  // the model's path without ".nl"
  bool for_ampl = false;
  bool relax_integrality = false;
  std::optional<int> objective;  // counted from 1; 0 is none
  int wanted = 0;
};

// Gives the solver its options. Empty if the arguments only asked for information, which has then
// been printed. Throws std::runtime_error on a wrong argument.
std::optional<Invocation> read_command_line(std::span<char*> arguments, talweg_solver* solver);

}  // namespace talweg::ampl
