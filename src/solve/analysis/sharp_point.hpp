// The point of an inspection, with the best derivatives that can be had.
#pragma once

#include "solve/inspection.hpp"

namespace talweg {

inline Point sharp_point(Inspection& inspection) {
  const Point point = inspection.point(Need::both);
  return inspection.evaluator.sharpen_derivatives(point) ? inspection.point(Need::both) : point;
}

// Relative to their size.
inline double precision_of_derivatives(Evaluator& model) {
  return model.supplied.first_derivatives ? kEpsilon : model.differences().derivative_precision();
}

}  // namespace talweg
