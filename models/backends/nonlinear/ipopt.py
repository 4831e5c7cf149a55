"""One run of Ipopt. Linear terms enter as sparse matrices, so only the graph is differentiated."""

import io
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stderr
from typing import Any

import casadi as ca
import numpy as np
from scipy import sparse

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.nonlinear.graph import Graph, coefficients, to_casadi
from remind_dieter.models.backends.nonlinear.presolve import Iterate, Reduction

INFEASIBLE = "Infeasible_Problem_Detected"
MISSED = 1e-6  # an elastic equality that is off by more has not been met
SILENT = {"print_level": 0, "sb": "yes", "option_file_name": ""}
_INTERFACE = {
    "print_time": False,
    "show_eval_warnings": False,
    "error_on_fail": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
}


class Ipopt:
    """With a `penalty`, two further columns for each equality let it be missed at that price."""

    def __init__(self, reduction: Reduction, graph: Graph, penalty: float | None = None) -> None:
        instance, rows, columns = reduction.instance, reduction.rows, reduction.columns
        matrix = instance.matrix[rows]
        base = matrix @ np.where(reduction.live, 0.0, reduction.values)
        self._slacks = slacks = _slacks(reduction, penalty)
        self._bounds = {
            "lbx": np.append(instance.lower[columns], np.zeros(slacks.shape[1])),
            "ubx": np.append(instance.upper[columns], np.full(slacks.shape[1], np.inf)),
            "lbg": instance.row_lower[rows] - base,
            "ubg": instance.row_upper[rows] - base,
        }
        self._problem, self._derivatives = _functions(reduction, graph, matrix, slacks)

    def run(self, start: Iterate, scale: float, options: Mapping[str, object]) -> Iterate:
        """Ipopt sees the objective multiplied by `scale`."""
        settings: dict[str, Any] = {
            **_INTERFACE,
            **self._derivatives,
            "ipopt": {**SILENT, **options},
        }
        count, added = len(start.levels), np.ones(self._slacks.shape[1])
        with _interruptible():
            solver = ca.nlpsol("nlp", "ipopt", self._problem, settings)
            result = solver(
                x0=np.append(start.levels, 0 * added),
                lam_g0=-scale * start.row_marginals,
                lam_x0=-np.append(scale * start.column_marginals, added),
                p=scale,
                **self._bounds,
            )
        levels, rows, columns = (result[key].full().ravel() for key in ("x", "lam_g", "lam_x"))
        levels = np.clip(levels, self._bounds["lbx"], self._bounds["ubx"])
        stats = solver.stats()
        status, iterations = stats["return_status"], stats.get("iter_count", 0)
        if status == "Solve_Succeeded" and (abs(self._slacks @ levels[count:]) > MISSED).any():
            status = INFEASIBLE
        return Iterate(levels[:count], -rows / scale, -columns[:count] / scale, status, iterations)


def _slacks(reduction: Reduction, penalty: float | None) -> sparse.csr_array:
    """Each costs 1 in the scaled objective. A high cost would make Ipopt scale that down."""
    instance, count = reduction.instance, len(reduction.rows)
    if penalty is None:
        return sparse.csr_array((count, 0))
    equal = np.flatnonzero((instance.row_lower == instance.row_upper)[reduction.rows])
    unit = sparse.eye_array(count, format="csr")[:, equal] / penalty
    return sparse.hstack([unit, -unit], format="csr")


def _functions(
    reduction: Reduction, graph: Graph, matrix: sparse.csr_array, slacks: sparse.csr_array
) -> tuple[dict[str, Any], dict[str, ca.Function]]:
    """With the terms t(Sx): f = c·x + d·t and g = Ax + Bt."""
    instance, columns = reduction.instance, reduction.columns
    used = reduction.live[graph.outputs]
    added = slacks.shape[1]
    width = len(columns) + added
    a = to_casadi(sparse.hstack([matrix[:, columns], slacks]))
    b = to_casadi(matrix[:, graph.outputs] @ sparse.diags_array(used.astype(float)))
    d = ca.DM(np.where(used, instance.cost[graph.outputs], 0.0))
    chosen = sparse.eye_array(instance.columns, format="csr")[graph.inputs][:, columns]
    s = to_casadi(sparse.hstack([chosen, sparse.csr_array((len(graph.inputs), added))]))

    x, scale = ca.MX.sym("x", width), ca.MX.sym("scale")
    sigma, marginals = ca.MX.sym("sigma"), ca.MX.sym("marginals", matrix.shape[0])
    c = ca.vertcat(ca.DM(instance.cost[columns]), ca.DM.ones(added) / scale)
    f, g, gradient, jacobian = ca.dot(c, x), ca.mtimes(a, x), c, ca.MX(a)
    hessian = ca.MX(width, width)
    if used.any():
        inputs = ca.densify(ca.mtimes(s, x)), ca.DM(coefficients(reduction))
        terms, slopes = graph.values(*inputs), ca.mtimes(graph.jacobian(*inputs), s)
        f, g = f + ca.dot(d, terms), g + ca.mtimes(b, terms)
        gradient, jacobian = gradient + ca.mtimes(slopes.T, d), jacobian + ca.mtimes(b, slopes)
        weights = sigma * scale * d + ca.mtimes(b.T, marginals)
        hessian = ca.mtimes(s.T, ca.mtimes(graph.hessian(*inputs, weights), s))
    f, g = scale * f, ca.densify(g)
    derivatives = {
        "grad_f": ca.Function("grad_f", [x, scale], [f, ca.densify(scale * gradient)]),
        "jac_g": ca.Function("jac_g", [x, scale], [g, jacobian]),
        "hess_lag": ca.Function("hess_lag", [x, scale, sigma, marginals], [hessian]),
    }
    return {"x": x, "p": scale, "f": f, "g": g}, derivatives


@contextmanager
def _interruptible() -> Iterator[None]:
    """CasADi turns Ctrl-C into a failed solve or an error of its own. Turn it back."""
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield
        return
    raised: list[BaseException] = []
    silence = ExitStack()

    def remember(number: int, frame: Any) -> None:
        try:
            previous(number, frame)
        except BaseException as error:
            raised.append(error)
            silence.enter_context(redirect_stderr(io.StringIO()))  # CasADi's warning about it
            raise

    signal.signal(signal.SIGINT, remember)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        silence.close()
        if raised:
            raise raised[0] from None


def check_options(options: Mapping[str, object]) -> None:
    x = ca.SX.sym("x")
    for key, value in options.items():
        try:
            settings: dict[str, Any] = {**_INTERFACE, "ipopt": {**SILENT, key: value}}
            ca.nlpsol("check", "ipopt", {"x": x, "f": x**2}, settings)
        except (RuntimeError, NotImplementedError):
            raise InputError(
                f"--nlp-option {key}={value}: Ipopt has no such option, or it takes another value; "
                "see https://coin-or.github.io/Ipopt/OPTIONS.html"
            ) from None
