"""Books DIETER's curtailment and storage losses on wind and solar, so that generation is demand."""

from remind_dieter.coupling.interface.tables.technologies import RENEWABLES
from remind_dieter.coupling.interface.tables.tolerances import ratio
from remind_dieter.models.dieter.result import YearResult


def storage_losses(result: YearResult) -> dict[str, float]:
    """MWh by renewable, in proportion to what each feeds in while the stores charge."""
    charging = sum(result.storage_in.values(), result.load * 0)
    loss = result.total(charging) - sum(result.totals(result.storage_out).values())
    feeding = {name: result.total(charging * result.generation[name]) for name in RENEWABLES}
    return {name: loss * ratio(fed, sum(feeding.values())) for name, fed in feeding.items()}


def usable_share(result: YearResult, name: str) -> float:
    """What is left of a renewable's available energy."""
    delivered = result.total(result.generation[name])
    available = delivered + result.total(result.curtailment[name])
    return ratio(delivered - storage_losses(result)[name], available, 1.0)
