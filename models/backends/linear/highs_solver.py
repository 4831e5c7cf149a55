"""HiGHS: simplex and interior point for LPs, an active-set method for QPs."""

from collections.abc import Mapping

import highspy
import numpy as np
from scipy import sparse

from remind_dieter.data.errors import InputError
from remind_dieter.models.backends.linear.problem import LinearProblem, Point, no_point

DEFAULTS = {"output_flag": False, "qp_regularization_value": 1e-10}


def run_highs(problem: LinearProblem, settings: Mapping[str, object]) -> tuple[Point, str]:
    """The last point and the status, whatever that is."""
    solver = highspy.Highs()
    for key, value in {**DEFAULTS, **settings}.items():
        _set(solver, key, value)
    solver.passModel(_model(problem))
    solver.run()
    solution = solver.getSolution()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    if not (solution.value_valid and solution.dual_valid):
        return no_point(problem), status
    return Point(np.array(solution.col_value), np.array(solution.row_dual)), status


def _model(problem: LinearProblem) -> highspy.HighsModel:
    model = highspy.HighsModel()
    lp, matrix = model.lp_, problem.matrix.tocsc()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = problem.cost, problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    entries = lp.a_matrix_
    entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
    if problem.quadratic is not None and problem.quadratic.nnz:
        half = sparse.tril(problem.quadratic, format="csc")
        hessian = model.hessian_
        hessian.dim_ = half.shape[0]
        hessian.start_, hessian.index_, hessian.value_ = half.indptr, half.indices, half.data
    return model


def _set(solver: highspy.Highs, key: str, value: object) -> None:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    if solver.setOptionValue(key, text) != highspy.HighsStatus.kOk:
        raise InputError(
            f"HiGHS does not accept the option {key}={text}; check its name and value in "
            "the list of options of HiGHS"
        )
