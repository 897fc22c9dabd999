"""One solver on one model, and what counts as solved. peers/solve_one.cpp checks each answer."""

import json
import math
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

FEASIBLE = 1e-6
EXACTLY_FEASIBLE = 1e-12
STATIONARY = 1e-5


@dataclass
class Run:
    status: int | str
    claims: bool = False
    unsupported: bool = False
    f: float = math.inf
    violation: float = math.inf
    kkt: float = math.inf
    points: int = 0
    outside: int = 0
    own: float = math.inf
    total: float = math.inf
    megabytes: int = 0

    def is_solved(self, best: float, tolerance: float) -> bool:
        """Feasible, and either stationary or as low as the best value known."""
        is_as_low = math.isfinite(best) and self.f <= best + tolerance * max(1.0, abs(best))
        return self.violation <= FEASIBLE and (self.kkt <= STATIONARY or is_as_low)


Runs = dict[str, dict[str, Run]]  # by solver, then by model


def run(program: Path, model: Path, derivatives: str, solver: str, timeout: float) -> Run:
    environment = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", **os.environ}
    try:
        done = subprocess.run([str(program), str(model), derivatives, solver],
                              capture_output=True, timeout=timeout, env=environment)
    except subprocess.TimeoutExpired:
        return Run("timeout")
    if done.returncode == 2:
        raise SystemExit(done.stderr.decode().strip())
    if done.returncode != 0 or not done.stdout.endswith(b"}\n"):
        return Run("crash")
    return Run(**json.loads(done.stdout.splitlines()[-1]))


def solved_models(runs: Runs, known: dict[str, float], tolerance: float) -> dict[str, set[str]]:
    """For each solver. Any solver's certified optimum may lower the best value known."""
    best = dict(known)
    for by_model in runs.values():
        for name, one in by_model.items():
            if one.violation <= EXACTLY_FEASIBLE and one.kkt <= STATIONARY:
                best[name] = min(best.get(name, math.inf), one.f)
    return {solver: {name for name, one in by_model.items()
                     if one.is_solved(best.get(name, math.inf), tolerance)}
            for solver, by_model in runs.items()}
