"""A comparison as text and as JSON."""

import json
import math

import numpy as np

from remind_dieter.coupling.migration.compare_tables import Comparison, Difference, Value
from remind_dieter.data.symbols import is_na


def as_text(comparison: Comparison) -> str:
    tolerance, total = comparison.tolerance, comparison.total
    scope = (
        f"{comparison.records:,} records of {comparison.tables:,} tables "
        f"(atol {tolerance.absolute:g}, rtol {tolerance.relative:g})"
    )
    lines = [f"{total:,} difference{'s' * (total > 1)}" if total else "No differences"]
    lines[0] += f" in {scope}" + (", worst first:" if total else ".")
    lines += [f"  {_line(difference)}" for difference in comparison.differences]
    if total > len(comparison.differences):
        lines.append(f"  and {total - len(comparison.differences):,} more; --top shows more.")
        counts = sorted(comparison.counts.items(), key=lambda item: -item[1])
        lines += ["Most are in:", *(f"  {n:,} {place}" for place, n in counts[: comparison.limit])]
    if comparison.absent_zeros:
        lines.append(
            f"{comparison.absent_zeros:,} records are zero on one side and absent on the other, "
            "which is the same to GAMS."
        )
    return "\n".join(_printable(line) for line in lines)


def as_json(comparison: Comparison) -> str:
    """A missing record is null. NA, UNDF and the infinities are text, which JSON needs."""
    document = {
        "equal": not comparison.total,
        "atol": comparison.tolerance.absolute,
        "rtol": comparison.tolerance.relative,
        "tables": comparison.tables,
        "records": comparison.records,
        "absent_zeros": comparison.absent_zeros,
        "total": comparison.total,
        "counts": comparison.counts,
        "differences": [_entry(difference) for difference in comparison.differences],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _entry(difference: Difference) -> dict[str, object]:
    names = ("file", "symbol", "labels", "field")
    values = {"a": _plain(difference.a), "b": _plain(difference.b), "gap": _plain(difference.gap)}
    return {name: getattr(difference, name) for name in names} | values


def _line(difference: Difference) -> str:
    place = ": ".join(filter(None, (difference.file, difference.symbol)))
    if difference.labels:
        place += f"({', '.join(difference.labels)})"
    if difference.field not in ("", "value"):
        place += f" {difference.field}"
    line = f"{place}: A {_shown(difference.a)}, B {_shown(difference.b)}"
    return line if difference.gap is None else f"{line}, apart by {difference.gap:.3g}"


def _shown(value: Value) -> str:
    plain = _plain(value)
    return "missing" if plain is None else f"{plain:.10g}" if isinstance(plain, float) else plain


def _plain(value: Value) -> Value:
    if not isinstance(value, float) or math.isfinite(value):
        return value + 0.0 if isinstance(value, float) else value
    if math.isinf(value):
        return "+INF" if value > 0 else "-INF"
    return "NA" if is_na(np.array(value)) else "UNDF"


def _printable(line: str) -> str:
    """A label from a file must not steer the terminal."""
    return "".join(sign if sign.isprintable() else "?" for sign in line)
