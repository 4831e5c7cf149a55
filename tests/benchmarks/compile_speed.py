"""CPU time to declare a DIETER year and turn it into matrices, by the number of time steps.

Usage: python tests/benchmarks/compile_speed.py CASE.toml
"""

import sys
from pathlib import Path
from time import process_time

import numpy as np
import pandas as pd

from remind_dieter.coupling.runs.single_case import read_case
from remind_dieter.models.backends.algebra.checks import check_numbers
from remind_dieter.models.backends.algebra.generate import generate
from remind_dieter.models.backends.algebra.matrices import as_matrices
from remind_dieter.models.backends.algebra.objective import substitute_objective
from remind_dieter.models.backends.algebra.translate import translate_model
from remind_dieter.models.backends.options import SolverOptions
from remind_dieter.models.dieter.model import build_model
from remind_dieter.models.dieter.steps import make_steps

REPEATS = 5


def measure(case, steps):
    start = process_time()
    model = build_model(case, steps, SolverOptions())
    declared = process_time()
    instance = generate(model, translate_model(model))
    check_numbers(instance)
    problem = as_matrices(substitute_objective(instance).instance).problem
    return declared - start, process_time() - declared, problem.matrix.nnz


def main(path):
    case = read_case(Path(path))
    columns = ["load", *case.renewable]
    for hours in (8760, 87600):
        values = np.random.default_rng(0).uniform(0.1, 0.9, (hours, len(columns)))
        steps = make_steps(pd.DataFrame(values, columns=columns))
        declare, compile_, nonzeros = np.min([measure(case, steps) for _ in range(REPEATS)], axis=0)
        print(
            f"{hours} steps, {nonzeros:.0f} non-zeros: "
            f"declare {declare:.3f} s, compile {compile_:.3f} s"
        )


if __name__ == "__main__":
    main(sys.argv[1])
