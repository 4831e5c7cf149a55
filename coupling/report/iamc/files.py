"""The IAMC table and REMIND's .mif file: the same variables in two layouts."""

import re

import pandas as pd

from remind_dieter.coupling.report.iamc.variables import variables
from remind_dieter.coupling.report.run_view import RunView
from remind_dieter.coupling.results.finished import Results
from remind_dieter.data.remind.read import DEFAULT_REGION
from remind_dieter.data.tables import spreadsheet_safe
from remind_dieter.models.remind.periods import YEARS

MODEL = "REMIND-DIETER"
_NUMBER = "%.10g"
# Readers of .mif files know no quoting, and take # for the start of a comment.
_BREAKS_MIF = re.compile('[;"#]')


def export_files(results: Results) -> dict[str, str]:
    """The text of each file, by its path in the run folder."""
    run = RunView(results, all_years=True)
    region = results.summary.get("region", DEFAULT_REGION)
    labels = (MODEL, spreadsheet_safe(run.name or "unnamed"), spreadsheet_safe(region))
    table = pd.concat({labels: variables(run)}, names=["Model", "Scenario", "Region"])
    return {
        "results/iamc.csv": table.to_csv(float_format=_NUMBER, lineterminator="\n"),
        "results/remind.mif": _mif(table.reindex(columns=YEARS)),
    }


def _mif(table: pd.DataFrame) -> str:
    lines = [[*map(str, table.index.names), *map(str, table.columns)]]
    for labels, values in zip(table.index, table.to_numpy(), strict=True):
        numbers = ["N/A" if pd.isna(value) else _NUMBER % value for value in values]
        lines.append([*(_BREAKS_MIF.sub("_", label) for label in labels), *numbers])
    return "".join(";".join(cells) + ";\n" for cells in lines)
