"""What `minimize` and `least_squares` share in reading SciPy's arguments and filling its fields."""
import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Array, Indices, OutsidePattern, Triplets, is_sparse, reals
from ._problem import Problem
from ._results import Result
from ._solver import Solver

DIFFERENCES = {"2-point": "auto", "3-point": "central", "cs": "central"}


def starting_point(x0: Any) -> Array:
    x = np.atleast_1d(reals(x0, "x0"))
    if x.ndim != 1:
        raise ValueError(f"x0 must have one dimension, not the shape {x.shape}")
    return x


def difference_options(jac: Any) -> dict[str, Any]:
    if isinstance(jac, str) and jac not in DIFFERENCES:
        raise ValueError(f"jac is {jac!r}, not a function or one of {', '.join(DIFFERENCES)}")
    return {"differences": DIFFERENCES[jac]} if isinstance(jac, str) else {}


def _merge(first: Any, second: Any) -> Triplets:
    parts = [Triplets.of(matrix, first.shape, "a derivative") for matrix in (first, second)]
    return Triplets.join(parts, [0, 0], first.shape)


def discover_pattern(matrix_at: Callable[[Array], Any], x: Array, lower: Array,
                     upper: Array) -> Triplets | None:
    """The entries of a sparse matrix function, or None for a dense one.

    Entries often vanish at a start such as 0, so a point nearby in general position counts too.
    """
    matrix = matrix_at(x)
    if not is_sparse(matrix):
        return None
    step = np.random.default_rng(0).uniform(1e-4, 1e-3, x.size) * np.maximum(1, np.abs(x))
    return _merge(matrix, matrix_at(np.clip(np.where(x + step <= upper, x + step, x - step),
                                            lower, upper)))


def solve(solver: Solver, problem: Problem, x: Array) -> Result:
    """Solves, and goes on with a wider pattern whenever a sparse matrix shows a new entry."""
    earlier: list[Result] = []
    while True:
        try:
            result = solver.solve(problem, x)
            break
        except OutsidePattern as outside:
            field = ("hessian_pattern" if outside.symmetric else
                     "residual_jacobian_pattern" if problem.residuals else "jacobian_pattern")
            setattr(problem, field, _merge(getattr(problem, field), outside.entries))
            earlier.append(solver.result())
            x = earlier[-1].x
            left = int(solver.option("max_iterations")) - earlier[-1].iterations
            solver.set_options(max_iterations=max(left, 0))
    runs = earlier + [result]
    return dataclasses.replace(
        result, iterations=sum(run.iterations for run in runs),
        evaluations={each: sum(run.evaluations[each] for run in runs)
                     for each in result.evaluations})


def _column_groups(pattern: Triplets) -> Indices:
    """Greedily groups columns that share no row (Curtis, Powell and Reid, 1974)."""
    order = np.argsort(pattern.col, kind="stable")
    rows_of = np.split(pattern.row[order],
                       np.searchsorted(pattern.col[order], np.arange(1, pattern.shape[1])))
    groups = np.zeros(pattern.shape[1], dtype=np.int64)
    in_row: list[set[int]] = [set() for _ in range(pattern.shape[0])]
    for column, rows in enumerate(rows_of):
        taken: set[int] = set().union(*(in_row[row] for row in rows))
        groups[column] = group = min(set(range(len(taken) + 1)) - taken)
        for row in rows:
            in_row[row].add(group)
    return groups


def differences(function: Callable[[Array], Any], x: Array, values: Array, lower: Array,
                upper: Array, pattern: Triplets | None = None) -> Any:
    """The forward-difference Jacobian within the bounds, for the field `jac` of a result."""
    size = np.sqrt(np.finfo(float).eps) * np.where(x == 0, 1, np.abs(x).clip(1e-2))
    forward = (x + size <= upper) | (upper - x >= x - lower)
    moved = np.clip(np.where(forward, x + size, x - size), lower, upper)
    step = np.where(moved == x, np.inf, moved - x)
    groups = np.arange(x.size) if pattern is None else _column_groups(pattern)
    changes = np.column_stack([np.ravel(function(np.where(groups == group, moved, x))) - values
                               for group in range(groups.max() + 1)])
    if pattern is None:
        return changes / step
    rows, columns = np.divmod(np.unique(pattern.row * x.size + pattern.col), x.size)
    return Triplets(rows, columns, changes[rows, groups[columns]] / step[columns], pattern.shape)
