"""Group hours or days that a power system would treat alike.

Costs bend where the residual load crosses zero and where it nears its peak. Where the mix of wind
and solar is not known, hours are compared on the residual loads of several mixes.
"""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]
Labels = NDArray[np.intp]

RENEWABLE_SHARES = (0.4, 0.8, 1.2)  # available energy over demand
TILT = 2.0  # of one renewable against each other one
SLOPE = 0.5
SURPLUS_WIDTH = 1.0  # in mean loads
PEAK_WIDTH = 0.1
PEAK_HEIGHT = 2.0
MERGED_PER_ROUND = 0.1


def residual_loads(load: Array, availability: Array) -> Array:
    """One column per mix, in mean loads. `availability` has one column per renewable."""
    load = load[:, None] / (load.mean() or 1.0)
    availability = availability[:, availability.any(axis=0)]
    count = availability.shape[1]
    if not count:
        return load
    mixes = np.column_stack([np.ones(count), 1 + TILT * np.eye(count)])
    supply = availability / availability.mean(axis=0) @ (mixes / mixes.sum(axis=0))
    return np.hstack([load - share * supply for share in RENEWABLE_SHARES])


def features(residual: Array) -> Array:
    """Stretch residual loads around zero and near the peak, so that distance means cost."""
    return SLOPE * residual + SURPLUS_WIDTH * np.tanh(residual / SURPLUS_WIDTH) + _peak(residual)


def known_features(residual: Array) -> Array:
    """For a single, known mix. Stores and electrolysers put bends all along its surplus."""
    return (residual + _peak(residual))[:, None]


def _peak(residual: Array) -> Array:
    return PEAK_HEIGHT * np.exp((residual - residual.max(axis=0)) / PEAK_WIDTH)


def merge_neighbours(points: Array, weight: Array, count: int) -> Labels:
    """Ward's method among neighbours in time, many merges at once: `count` runs of points."""
    starts = np.arange(len(points))
    while (excess := len(starts) - count) > 0:
        size = np.add.reduceat(weight, starts)
        mean = np.add.reduceat(points * weight[:, None], starts) / size[:, None]
        loss = (np.diff(mean, axis=0) ** 2).sum(axis=1) / (1 / size[1:] + 1 / size[:-1])
        around = np.concatenate([[np.inf], loss, [np.inf]])
        cheap = _smallest(loss, math.ceil(min(excess / 2, MERGED_PER_ROUND * len(starts))))
        merged = cheap & (loss < around[:-2]) & (loss <= around[2:])
        starts = np.delete(starts, np.flatnonzero(merged) + 1)
    return np.searchsorted(starts, np.arange(len(points)), side="right") - 1


def _smallest(values: Array, count: int) -> NDArray[np.bool_]:
    """Of equal values, the first ones."""
    largest = np.partition(values, count - 1)[count - 1]
    chosen = values < largest
    chosen[np.flatnonzero(values == largest)[: count - chosen.sum()]] = True
    return chosen


def merge_regardless_of_time(points: Array, contrasts: Array, weight: Array, count: int) -> Labels:
    """Runs of the sorted `points`, each halved along every contrast in turn: up to `count` groups.

    The halves differ in what makes up their residual load, so they part when the mix changes.
    """
    contrasts = contrasts[:, : count.bit_length() - 1]
    order = np.argsort(points[:, 0], kind="stable")
    group = np.empty(len(points), dtype=np.intp)
    group[order] = merge_neighbours(points[order], weight[order], count >> contrasts.shape[1])
    for contrast in contrasts.T:
        _, group = np.unique(group, return_inverse=True)
        mean = np.bincount(group, weight * contrast) / np.bincount(group, weight)
        group = 2 * group + (contrast > mean[group])
    return pd.factorize(group)[0]


def cluster(points: Array, count: int) -> Labels:
    """Ward's method, regardless of time: `count` groups, numbered by their first member."""
    from scipy.cluster.hierarchy import cut_tree, ward

    if count == 1:
        return np.zeros(len(points), dtype=np.intp)
    return cut_tree(ward(points), count).ravel()
