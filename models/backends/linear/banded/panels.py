"""Parts of the band that have long rows of their own, as weather years have their yearly sums.

Each panel is solved against those columns of the border only that reach it. So time and memory
grow with the number of panels, and not with its square.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Indices = NDArray[np.intp]
LARGEST_PART = 0.6  # of the band; a long row that reaches more belongs to all of it


@dataclass(frozen=True)
class Panel:
    rows: slice  # of the band
    columns: Indices  # of the border
    entries: slice  # of all panels' dense blocks, each stored column by column


def panel_numbers(touching: sparse.csr_array, reach: sparse.csr_array) -> Indices:
    """Each band row's panel. `touching` links band rows, and `reach` long rows to band rows."""
    count, chain = connected_components(touching, directed=False)
    height = len(chain)
    chains = reach @ sparse.csr_array((np.ones(height), (np.arange(height), chain)))
    chains = sparse.csr_array(chains > 0).astype(float)
    own = chains[np.flatnonzero(chains @ np.bincount(chain) < LARGEST_PART * height)]
    if not own.nnz:
        return np.zeros(height, np.intp)
    graph = sparse.block_array([[None, own.T], [own, None]])
    group = connected_components(graph, directed=False)[1][:count]
    group[own.sum(axis=0) == 0] = -1
    return np.unique(group, return_inverse=True)[1][chain]


class Layout:
    """Places the entries that tie the band to the border. `numbers` are sorted."""

    def __init__(self, numbers: Indices, rows: Indices, columns: Indices, width: int) -> None:
        self._numbers, self._heights = numbers, np.bincount(numbers)
        reached = np.zeros((len(self._heights), width), bool)
        reached[numbers[rows], columns] = True
        self._column = np.cumsum(reached, axis=1) - 1
        self._first_row = np.cumsum([0, *self._heights])
        self._first_entry = np.cumsum([0, *(self._heights * reached.sum(axis=1))])
        self.size = int(self._first_entry[-1])
        self.panels = [
            Panel(
                slice(*self._first_row[n : n + 2]),
                np.flatnonzero(own),
                slice(*self._first_entry[n : n + 2]),
            )
            for n, own in enumerate(reached)
        ]

    def places(self, rows: Indices, columns: Indices) -> Indices:
        panel = self._numbers[rows]
        above = self._column[panel, columns] * self._heights[panel]
        return self._first_entry[panel] + above + rows - self._first_row[panel]
