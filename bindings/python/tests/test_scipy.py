"""The same calls go to SciPy and to Talweg, and the answers must agree."""
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint
from scipy.optimize import rosen, rosen_der, rosen_hess, rosen_hess_prod
from scipy.sparse.linalg import aslinearoperator

import talweg

START = [1.3, 0.7, 0.8, 1.9, 1.2]


def agree(fun, x0, **call):
    theirs, ours = optimize.minimize(fun, x0, **call), talweg.minimize(fun, x0, **call)
    assert theirs.success and ours.success, ours.message
    assert_allclose(ours.x, theirs.x, atol=1e-3)
    assert ours.fun == pytest.approx(theirs.fun, abs=1e-4)
    return ours, theirs


@pytest.mark.parametrize("call", [
    {},
    dict(method="BFGS", jac=rosen_der),
    dict(method="CG", jac=rosen_der),
    dict(method="L-BFGS-B", jac="3-point", bounds=[(None, 0.5)] + [(0, None)] * 4),
    dict(method="L-BFGS-B", jac=rosen_der, bounds=Bounds(1.1, 3), options={"maxcor": 5}),
    dict(method="Newton-CG", jac=rosen_der, hessp=rosen_hess_prod, tol=1e-8),
    dict(method="trust-exact", jac=rosen_der, hess=rosen_hess),
    dict(method="trust-constr", jac=rosen_der, hess=lambda x: sparse.csr_matrix(rosen_hess(x))),
    dict(method="trust-constr", jac=rosen_der, hess=lambda x: aslinearoperator(rosen_hess(x))),
    dict(method="Nelder-Mead", tol=1e-7, options={"maxfev": 10000}),
])
def test_rosenbrock(call):
    ours, _ = agree(rosen, START, **call)
    assert (ours.nhev > 0) == ("hess" in call or "hessp" in call)


def test_arguments_and_combined_gradient():
    ours, theirs = agree(lambda x, a: (np.sum((x - a)**2), 2 * (x - a)), [0, 0], args=3, jac=True,
                         bounds=[(0, 1), (0, 5)])
    assert_allclose(ours.jac, theirs.jac, atol=1e-6)
    assert set(theirs) - set(ours) <= {"hess_inv"}


@pytest.mark.parametrize("derivatives", [False, True])
def test_constraint_dictionaries(derivatives):
    constraints = [{"type": "ineq", "fun": lambda x, a: np.prod(x) - a, "args": (25,)},
                   {"type": "eq", "fun": lambda x: x @ x - 40}]
    if derivatives:
        constraints[0]["jac"] = lambda x, a: np.prod(x) / x
        constraints[1]["jac"] = lambda x: 2 * x
    ours, theirs = agree(lambda x: x[0] * x[3] * x[:3].sum() + x[2], [1, 5, 5, 1], method="SLSQP",
                         bounds=[(1, 5)] * 4, constraints=constraints)
    assert set(theirs) <= set(ours)
    assert_allclose(ours.jac, theirs.jac, rtol=1e-3)


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_constraint_objects_and_their_multipliers(form):
    constraints = [
        LinearConstraint(form([[1, 2], [2, 1]]), [-np.inf, 1], [1, 1]),
        NonlinearConstraint(lambda x: [x[0]**2 + x[1], x[0]**2 - x[1]], -np.inf, 1,
                            jac=lambda x: form([[2 * x[0], 1], [2 * x[0], -1]]),
                            hess=lambda x, v: form([[2 * v.sum(), 0], [0, 0]]))]
    ours, theirs = agree(rosen, [0.5, 0], method="trust-constr", jac=rosen_der,
                         hess=lambda x: form(rosen_hess(x)), constraints=constraints,
                         bounds=Bounds([0, -0.5], [1, 2]), tol=1e-10)
    assert_allclose(np.concatenate(ours.v), np.concatenate(theirs.v), atol=1e-3)
    assert ours.nhev > 0


def test_a_sparse_matrix_may_gain_entries_on_the_way():
    def jacobian(x):
        return sparse.csr_matrix([[1, 2 * max(x[1] - 1, 0)]])

    bent = NonlinearConstraint(lambda x: x[0] + max(x[1] - 1, 0)**2, -np.inf, 0, jac=jacobian)
    result = talweg.minimize(lambda x: -x[0] - 2 * x[1], [0, 0], constraints=bent,
                             bounds=Bounds(-5, 5))
    assert_allclose(result.x, [-1, 2], atol=1e-5)


def test_as_a_method_of_scipy():
    seen = []
    result = optimize.minimize(rosen, [0, 0], method=talweg.method, jac=rosen_der, tol=1e-9,
                               constraints=LinearConstraint([1, 1], ub=1), callback=seen.append,
                               options={"algorithm": "sqp", "maxiter": 1e3})
    reference = optimize.minimize(rosen, [0, 0], constraints=LinearConstraint([1, 1], ub=1),
                                  tol=1e-12)
    assert result.method == "sqp" and len(seen) == result.nit
    assert_allclose(result.x, reference.x, atol=1e-5)


def test_callbacks_and_limits_stop_the_solve():
    def stop(intermediate_result):
        if intermediate_result.nit == 2:
            raise StopIteration

    for callback in stop, lambda x, state: state.nit == 2:
        result = talweg.minimize(rosen, START, callback=callback)
        assert (result.status, result.nit, result.success) == (talweg.Status.STOPPED, 2, False)
    result = talweg.minimize(rosen, START, options={"maxfev": 20})
    assert result.status == talweg.Status.EVALUATION_LIMIT and result.nfev <= 20


def test_wrong_calls_name_their_cause():
    with pytest.warns(UserWarning, match="maxitr"):
        talweg.minimize(rosen, START, options={"maxitr": 1})
    with pytest.raises(talweg.TalwegError, match="simplex"):
        talweg.minimize(rosen, START, method="simplex")
    with pytest.raises(ValueError, match="'eq' or 'ineq'"):
        talweg.minimize(rosen, START, constraints={"type": "less", "fun": sum})
    with pytest.raises(ValueError, match="bound has 2 values, not 5"):
        talweg.minimize(rosen, START, bounds=[(0, 1)] * 2)
    with pytest.raises(TypeError, match="the objective must be real"):
        talweg.minimize(lambda x: None, START)


TIMES = np.linspace(0, 4, 30)
DATA = 2 * np.exp(-0.7 * TIMES) + 0.02 * np.sin(40 * TIMES) + (np.arange(30) == 7)


def decay(x, times, data):
    return x[0] * np.exp(-x[1] * times) - data


def decay_jacobian(x, times, data):
    return np.exp(-x[1] * times)[:, None] * np.column_stack([np.ones(30), -x[0] * times])


@pytest.mark.parametrize("call", [
    {},
    dict(method="lm", jac=decay_jacobian),
    dict(jac="3-point", bounds=([0, 0.8], np.inf), x_scale=[2, 1]),
    dict(jac=lambda *a, **k: sparse.csr_matrix(decay_jacobian(*a, **k))),
    dict(loss="huber", f_scale=0.1),
    dict(loss="soft_l1", f_scale=0.1),
    dict(loss="cauchy", f_scale=0.1),
])
def test_least_squares(call):
    call = dict(call, args=(TIMES,), kwargs={"data": DATA}, ftol=1e-14, xtol=1e-14)
    theirs = optimize.least_squares(decay, [1, 1], **call)
    ours = talweg.least_squares(decay, [1, 1], **call)
    assert ours.success and ours.status > 0 and set(theirs) <= set(ours)
    for field in "x", "cost", "fun", "grad", "optimality", "active_mask":
        assert_allclose(ours[field], theirs[field], atol=1e-5, err_msg=field)
    if "loss" not in call:
        assert abs(ours.jac - theirs.jac).max() < 1e-4


def test_sparsity_saves_evaluations():
    def broyden(x):
        return (3 - x) * x + 1 - np.append(0, x[:-1]) - 2 * np.append(x[1:], 0)

    n = 500
    call = dict(jac_sparsity=sparse.diags([1, 1, 1], [-1, 0, 1], shape=(n, n)))
    theirs = optimize.least_squares(broyden, -np.ones(n), **call)
    ours = talweg.least_squares(broyden, -np.ones(n), **call)
    assert ours.nfev < n
    assert_allclose(ours.x, theirs.x, atol=1e-6)
    assert abs(ours.jac - theirs.jac).max() < 1e-5
