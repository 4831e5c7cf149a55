"""How additions become capacity, under either setting of `remind.additions`.

Under `half`, a period's additions are those of the years around it, and half of them count in
its capacity. Under `whole` they are those of the years since the period before, and all count.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from remind_dieter.models.remind.periods import ALL_DT, ALL_TS, ALL_YEARS, DT, TS, YEARS
from remind_dieter.models.remind.technology import survival

_SINCE = pd.DataFrame(np.subtract.outer(ALL_YEARS, ALL_YEARS), list(ALL_YEARS), list(ALL_YEARS))


@dataclass(frozen=True)
class Vintages:
    """Square frames have the period of use as rows, and the period of building as columns."""

    whole: bool
    rate: float  # of interest, for the time by which `whole` has a plant stand earlier

    @property
    def own_years(self) -> pd.Series:
        """The years of a period's additions that count in its own capacity."""
        return DT if self.whole else DT / 2

    @property
    def years(self) -> pd.DataFrame:
        """The years of additions that count."""
        if self.whole:
            return (_SINCE >= 0) * ALL_DT
        return (_SINCE > 0) * ALL_TS + (_SINCE == 0) * ALL_DT / 2

    @property
    def ages(self) -> pd.DataFrame:
        """The year of operation that they are in."""
        return _SINCE + ((ALL_DT // 2).astype(int) if self.whole else 2)

    @property
    def teaching_years(self) -> tuple[pd.Series, pd.Series]:
        """The years of additions that enter cumulated capacity in their period, and in the next."""
        return (DT, DT * 0) if self.whole else (TS / 2, TS / 2)

    def matrix(self, lifetime: float) -> pd.DataFrame:
        """Capacity per yearly addition, as in q_cap."""
        return _matrix(self, float(lifetime)).copy()

    def interest(self, lifetimes: pd.Series) -> pd.DataFrame:
        """The factor on investment, by period and technology: about half a period's interest."""
        if not self.whole:
            return pd.DataFrame(1.0, list(YEARS), lifetimes.index)
        factors = {years: self._interest(years) for years in set(lifetimes)}
        return pd.DataFrame({te: factors[years] for te, years in lifetimes.items()})

    def _interest(self, lifetime: float) -> pd.Series:
        """The discounted service that the periods count for a plant, over its true one.

        So the steady rent that pays for it is its annuity, however long the periods are.
        """
        served = self.matrix(lifetime) * (1 + self.rate) ** -_SINCE
        counted = served.mul(ALL_TS, axis=0).sum()[list(YEARS)] / TS
        age = np.arange(1, 2 * lifetime)
        return counted / (survival(age, lifetime) * (1 + self.rate) ** (0.5 - age)).sum()


@lru_cache(64)
def _matrix(vintages: Vintages, lifetime: float) -> pd.DataFrame:
    return vintages.years * survival(vintages.ages.to_numpy(), lifetime)
