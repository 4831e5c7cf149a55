"""The page's long series in one compressed block, since all hours would not fit as text."""

import base64
import zlib
from typing import Any

import numpy as np
import pandas as pd

_LONG = 100
# Four decimals are 0.1 MW, and a hundredth of a cent per MWh.
_DECIMALS = 4


class Packer:
    """`unpack` in page.js reads what this writes."""

    def __init__(self) -> None:
        self._offsets: dict[bytes, int] = {}
        self._size = 0

    def add(self, values: pd.Series | pd.Index) -> Any:
        """What stands for the values in JSON: a list, or their place in the block."""
        if not pd.api.types.is_numeric_dtype(values):
            return values.to_list()
        numbers = values.to_numpy(float)
        if len(numbers) < _LONG or not np.isfinite(numbers).all():
            return [float(f"{number:.8g}") if np.isfinite(number) else None for number in numbers]
        decimals = _DECIMALS
        while np.abs(numbers).max() * 10.0**decimals >= 2**29:
            decimals -= 1
        content = _byte_planes(np.round(numbers * 10.0**decimals).astype(np.int32))
        if content not in self._offsets:
            self._offsets[content] = self._size
            self._size += len(content)
        return {"offset": self._offsets[content], "length": len(numbers), "decimals": decimals}

    def block(self) -> str:
        return base64.b64encode(zlib.compress(b"".join(self._offsets), 4)).decode()


def _byte_planes(whole: np.ndarray) -> bytes:
    """Steps between neighbours, with the sign in the lowest bit, so that high bytes are zero."""
    steps = np.diff(whole, prepend=np.int32(0))
    unsigned = ((steps << 1) ^ (steps >> 31)).astype("<u4")
    return unsigned.view(np.uint8).reshape(-1, 4).T.tobytes()
