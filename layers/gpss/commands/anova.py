"""World's ANOVA: the analysis of variance of a matrix of results."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations
from typing import Any

from ..engine.holders import Matrix
from ..engine.values import as_number
from ..language.problems import Problem

_LETTERS = "ABCDEF"


def anova(matrix: Matrix, replicates: int, limit: int, show: Callable[[str], None]) -> float:
    """Show the table, and return the standard error.

    Each dimension is a factor, but for the one that holds the `replicates` (0 if none does).
    Interactions of more than `limit` factors are counted as error.
    """
    import numpy as np
    from scipy import stats

    if not 0 <= replicates <= len(matrix.shape) or limit < 1:
        raise Problem("ANOVA needs the dimension of the replicates, or 0, and a limit of 1 or more")
    results = np.array([as_number(cell) for cell in matrix.cells]).reshape(matrix.shape)
    axes = range(results.ndim)
    factors = [axis for axis in axes if axis != replicates - 1 and matrix.shape[axis] > 1]
    residue = results - results.mean()
    total, rows = float((residue**2).sum()), []
    for size in range(1, min(limit, len(factors)) + 1):
        for term in combinations(factors, size):
            effect = residue.mean(axis=tuple(a for a in axes if a not in term), keepdims=True)
            residue = residue - effect
            squares = float((effect**2).sum()) * results.size / effect.size
            freedom = math.prod(matrix.shape[axis] - 1 for axis in term)
            rows.append(("".join(_LETTERS[axis] for axis in term), squares, freedom))
    left = results.size - 1 - sum(row[2] for row in rows)
    if left < 1:
        raise Problem(
            "ANOVA has nothing to estimate the error from: add replicates, or lower the limit"
        )
    error = float((residue**2).sum()) / left

    def row(*cells: Any) -> None:
        show("".join(f"{c:>16.3f}" if isinstance(c, float) else f"{c:>16}" for c in cells))

    show(f"ANOVA of {matrix.name}")
    row("Source", "Sum of squares", "Freedom", "Mean square", "F", "F at p=.05")
    for name, squares, freedom in rows:
        ratio = squares / freedom / error if error else math.inf
        row(
            name,
            squares,
            freedom,
            squares / freedom,
            ratio,
            float(stats.f.isf(0.05, freedom, left)),
        )
    row("Error", error * left, left, error)
    row("Total", total, results.size - 1)
    row("Levels", "Count", "Mean", "Minimum", "Maximum", "95% from", "to")
    for levels in np.ndindex(*(matrix.shape[axis] for axis in factors)):
        chosen = dict(zip(factors, levels, strict=True))
        cell = results[tuple(chosen.get(axis, slice(None)) for axis in axes)]
        mean, half = (
            float(cell.mean()),
            float(stats.t.isf(0.025, left)) * (error / cell.size) ** 0.5,
        )
        name = ",".join(str(level + 1) for level in levels)
        row(name, cell.size, mean, float(cell.min()), float(cell.max()), mean - half, mean + half)
    return math.sqrt(error)
