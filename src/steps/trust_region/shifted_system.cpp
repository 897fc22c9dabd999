#include "steps/trust_region/shifted_system.hpp"

namespace talweg {

ShiftedMatrix::ShiftedMatrix(const MatrixModel& model, bool has_bounds, const Options& options,
                             Workspace& workspace)
    : model_(model),
      factorization_(model.lower_triangle().pattern, options, workspace),
      restricted_(
          workspace.uninitialized<double>(has_bounds ? model.lower_triangle().pattern.size() : 0)),
      disc_radii_(workspace.uninitialized<double>(model.lower_triangle().pattern.rows)) {}

SpectrumBounds ShiftedMatrix::restrict_to(ConstVector free) {
  const SparseMatrix b = model_.lower_triangle();
  values_ = b.values;
  if (!free.empty()) {
    b.pattern.for_each([&](int i, int j, Index k) {
      restricted_[k] = free[i] * free[j] != 0 ? b.values[k] : i == j;
    });
    values_ = restricted_;
  }

  // Gershgorin's discs.
  for (int i = 0; i < b.pattern.rows; ++i) {
    const ConstVector row = b.pattern.row_of(values_, i);
    const View<const int> columns = b.pattern.columns_of(i);
    double sum = 0;
    for (Index k = 0; k + 1 < row.size(); ++k) {
      sum += std::abs(row[k]);
      disc_radii_[columns[k]] += std::abs(row[k]);
    }
    disc_radii_[i] = sum;
  }
  SpectrumBounds bounds;
  for (int i = 0; i < b.pattern.rows; ++i) {
    if (!free.empty() && free[i] == 0) continue;
    const double centre = values_[b.pattern.diagonal(i)];
    bounds.least_at_least = std::min(bounds.least_at_least, centre - disc_radii_[i]);
    bounds.least_at_most = std::min(bounds.least_at_most, centre);
    bounds.norm = std::max(bounds.norm, std::abs(centre) + disc_radii_[i]);
  }
  return bounds;
}

}  // namespace talweg
