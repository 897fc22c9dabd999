// algorithm=auto.
#pragma once

#include "solve/attempt.hpp"

namespace talweg {

Verdict solve_automatically(Context& context, Point& point);

}  // namespace talweg
