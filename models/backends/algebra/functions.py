"""The operators and functions that expressions may use."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Smooth:
    """A function that may take variables. Its name is the same in CasADi.

    The partial derivatives verify solutions independently of CasADi's.
    """

    value: Callable[..., Any]
    partials: Callable[..., tuple[Any, ...]]


SMOOTH = {
    "times": Smooth(np.multiply, lambda a, b: (b, a)),
    "rdivide": Smooth(np.divide, lambda a, b: (1 / b, -a / b**2)),
    "power": Smooth(np.power, lambda a, b: (b * a ** (b - 1), a**b * np.log(a))),
    "sq": Smooth(np.square, lambda a: (2 * a,)),
    "sqrt": Smooth(np.sqrt, lambda a: (0.5 / np.sqrt(a),)),
    "exp": Smooth(np.exp, lambda a: (np.exp(a),)),
    "log": Smooth(np.log, lambda a: (1 / a,)),
    "log10": Smooth(np.log10, lambda a: (1 / (a * np.log(10)),)),
    "sin": Smooth(np.sin, lambda a: (np.cos(a),)),
    "cos": Smooth(np.cos, lambda a: (-np.sin(a),)),
    "tan": Smooth(np.tan, lambda a: (1 / np.cos(a) ** 2,)),
    "asin": Smooth(np.arcsin, lambda a: (1 / np.sqrt(1 - a**2),)),
    "acos": Smooth(np.arccos, lambda a: (-1 / np.sqrt(1 - a**2),)),
    "atan": Smooth(np.arctan, lambda a: (1 / (1 + a**2),)),
    "sinh": Smooth(np.sinh, lambda a: (np.cosh(a),)),
    "cosh": Smooth(np.cosh, lambda a: (np.sinh(a),)),
    "tanh": Smooth(np.tanh, lambda a: (1 - np.tanh(a) ** 2,)),
}

LOGICAL: dict[str, Callable[..., Any]] = {
    "and": np.logical_and,
    "or": np.logical_or,
    "xor": np.logical_xor,
    "not": np.logical_not,
}


def _round(value: Any, decimals: Any = 0.0) -> Any:
    """Halves go away from zero, as in GAMS."""
    return np.trunc(value * 10.0**decimals + np.copysign(0.5, value)) / 10.0**decimals


# These take no variables.
CONSTANT: dict[str, Callable[..., Any]] = {
    "eq": np.equal,
    "ne": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "abs": np.abs,
    "ceil": np.ceil,
    "floor": np.floor,
    "trunc": np.trunc,
    "sign": np.sign,
    "mod": np.fmod,
    "round": _round,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}

# GAMSPy's names, where they differ from those above.
SYNONYMS = {
    "*": "times",
    "/": "rdivide",
    "div": "rdivide",
    "rPower": "power",
    "vcPower": "power",
    "cvPower": "power",
    "sqr": "sq",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "=e=": "eq",
    "=l=": "<=",
    "=g=": ">=",
}
