#include "linalg/sparse/pattern.hpp"

#include <numeric>

namespace talweg {
namespace {

template <class Length>
Pattern dense_pattern(int rows, int columns, Length length, Workspace& workspace) {
  if (rows == 0) return {0, columns, {}, {}, true};
  const View<Index> starts = workspace.uninitialized<Index>(Index{rows} + 1);
  starts[0] = 0;
  for (int row = 0; row < rows; ++row) starts[row + 1] = starts[row] + length(row);
  const View<int> indices = workspace.uninitialized<int>(columns);
  std::iota(indices.begin(), indices.end(), 0);
  return {rows, columns, starts, indices, true};
}

// Two counting sorts, by column and then by row. entry(k) gives the row and column of entry k.
template <class Entry>
MappedPattern compress_entries(int rows, int columns, Index count, Entry entry,
                               Workspace& workspace) {
  const View<Index> starts = workspace.array<Index>(Index{rows} + 1);
  const View<int> indices = workspace.uninitialized<int>(count);
  const View<Index> positions = workspace.uninitialized<Index>(count);

  const Workspace::Scope scope(workspace);
  const View<Index> next = workspace.array<Index>(Index{std::max(rows, columns)} + 1);
  for (Index k = 0; k < count; ++k) ++next[entry(k).second + 1];
  std::partial_sum(next.begin(), next.begin() + columns, next.begin());
  const View<Index> by_column = workspace.uninitialized<Index>(count);
  for (Index k = 0; k < count; ++k) by_column[next[entry(k).second]++] = k;

  // Visited in that order, each row's columns ascend, and a repeated entry follows its twin.
  const View<int> last_column = workspace.uninitialized<int>(rows);
  std::fill(last_column.begin(), last_column.end(), -1);
  for (const Index k : by_column) {
    const auto [row, column] = entry(k);
    starts[row + 1] += last_column[row] != column;
    last_column[row] = column;
    positions[k] = starts[row + 1] - 1;
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Index k = 0; k < count; ++k) {
    const auto [row, column] = entry(k);
    positions[k] += starts[row];
    indices[positions[k]] = column;
  }
  return {{rows, columns, starts, indices.first(starts[rows]), false}, positions};
}

}  // namespace

Pattern Pattern::full(int rows, int columns, Workspace& workspace) {
  return dense_pattern(
      rows, columns, [columns](int) { return columns; }, workspace);
}

Pattern Pattern::lower_triangle(int n, Workspace& workspace) {
  return dense_pattern(
      n, n, [](int row) { return row + 1; }, workspace);
}

MappedPattern compress(int rows, int columns, View<const int> row_indices,
                       View<const int> column_indices, Workspace& workspace) {
  const auto entry = [&](Index k) { return std::pair(row_indices[k], column_indices[k]); };
  return compress_entries(rows, columns, row_indices.size(), entry, workspace);
}

MappedPattern compress_symmetric(int n, View<const int> row_indices, View<const int> column_indices,
                                 Workspace& workspace) {
  const Index count = row_indices.size();
  const auto entry = [&](Index k) {
    const int row = k < count ? row_indices[k] : static_cast<int>(k - count);
    const int column = k < count ? column_indices[k] : row;
    return row >= column ? std::pair(row, column) : std::pair(column, row);
  };
  const MappedPattern mapped = compress_entries(n, n, count + n, entry, workspace);
  return {mapped.pattern, mapped.positions.first(count)};
}

MappedPattern mirror(const Pattern& lower, Workspace& workspace) {
  const View<int> rows = workspace.uninitialized<int>(2 * lower.size());
  const View<int> columns = workspace.uninitialized<int>(2 * lower.size());
  lower.for_each([&](int i, int j, Index k) {
    rows[2 * k] = columns[2 * k + 1] = i;
    columns[2 * k] = rows[2 * k + 1] = j;
  });
  return compress(lower.rows, lower.rows, rows, columns, workspace);
}

MappedPattern transpose(const Pattern& pattern, Workspace& workspace) {
  const View<Index> starts = workspace.array<Index>(Index{pattern.columns} + 2);
  const View<int> indices = workspace.uninitialized<int>(pattern.size());
  const View<Index> positions = workspace.uninitialized<Index>(pattern.size());
  pattern.for_each([&](int, int column, Index) { ++starts[column + 2]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  pattern.for_each([&](int row, int column, Index k) {
    positions[k] = starts[column + 1]++;
    indices[positions[k]] = row;
  });
  return {{pattern.columns, pattern.rows, starts.first(pattern.columns + 1), indices, false},
          positions};
}

}  // namespace talweg
