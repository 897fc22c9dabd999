"""Fits a decay curve to noisy data, first as SciPy would, then with standard errors."""
import numpy as np

import talweg

times = np.linspace(0, 5, 40)
counts = 120 * np.exp(-0.8 * times) + 10 + np.random.default_rng(1).normal(0, 1, times.size)


def residuals(parameters):
    amplitude, rate, background = parameters
    return amplitude * np.exp(-rate * times) + background - counts


fit = talweg.least_squares(residuals, [50, 1, 0], bounds=(0, np.inf))
if not fit.success:
    raise SystemExit(fit.message)

problem = talweg.Problem(3, residuals=residuals, residual_count=times.size)
errors = talweg.Solver().standard_errors(problem, fit.x)
for name, value, error in zip(["amplitude", "rate", "background"], fit.x, errors):
    print(f"{name:>10} = {value:8.3f} +- {error:.3f}")
