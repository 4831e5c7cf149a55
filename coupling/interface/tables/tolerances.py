"""What counts as zero in our own solutions, which come from interior-point solvers.

They are cleaned before they are handed on. What is read is tested exactly, as in the original.
"""

NEGLIGIBLE_ENERGY = 1e-8  # of the year's demand
NEGLIGIBLE_POWER = 1e-6  # of the mean load
NEGLIGIBLE_PRICE = 1e-4  # USD/MWh
NEGLIGIBLE_MW = 1e-3  # of a capacity from REMIND
NEGLIGIBLE_SHARE = 1e-5  # of capacity that is in a grade, or has not retired
BOUND_OVERLAP = 1e-4  # by which a lower bound may exceed an upper one, relative to it


def ratio(numerator: float, denominator: float, otherwise: float = 0.0) -> float:
    return numerator / denominator if denominator else otherwise
