// The message that says how a solve ended, and what to try.
#pragma once

#include <string>

#include "model/evaluator.hpp"
#include "solve/result.hpp"

namespace talweg {

std::string explain(const Result& result, const Evaluator& evaluator, const Options& options);

}  // namespace talweg
