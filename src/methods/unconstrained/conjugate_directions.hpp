// conjugation=coordinates: each coordinate vector in turn is made conjugate to the directions
// before it, by Gram-Schmidt with changes of gradient in place of products with the Hessian (Fox,
// Huskey and Wilkinson, 1948). A cycle of n exact searches minimizes a quadratic.
#pragma once

#include "steps/task.hpp"

namespace talweg {

Outcome conjugate_directions(Task& task);

}  // namespace talweg
