"""Exact gamma variates of one shape, from a table. In bulk they take half of NumPy's time."""

import math
from typing import Any

import numpy as np
import scipy

from shortrate_core.checks import Array

_COLUMNS, _BOX_AREA = 1024, 2.0**-16
# Variates are made at least this many at a time, which spreads the cost of the calls.
_BLOCK = 60_000
# The table is built once this many variates of one shape have been asked for in a row.
_WORTH_A_TABLE = 60_000
# Above this shape, rounding in the log density would exceed 10⁻¹¹.
_MAX_SHAPE = 5000.0


class GammaTable:
    """Rejection sampling from equal boxes, stacked in columns to cover the density.

    One uniform picks a box and a place across it. About 97% of the boxes lie wholly under the
    density, so that place is the variate. In a box that the density cuts, a second uniform gives
    a height to test, and NumPy's sampler replaces a miss. Each tail has the area of one box, and
    is drawn by inversion. The shape must be at least 1, so that the density is bounded.
    """

    def __init__(self, shape: float, columns: int = _COLUMNS, box_area: float = _BOX_AREA) -> None:
        self._shape, self._box_area = shape, box_area
        low = scipy.special.gammaincinv(shape, box_area)
        high = scipy.special.gammainccinv(shape, box_area)
        edges, self._width = np.linspace(low, high, columns + 1, retstep=True)
        heights = self._height(edges)
        whole = np.floor(np.minimum(heights[:-1], heights[1:])).astype(int)
        peaks = self._height(np.clip(shape - 1, edges[:-1], edges[1:]))
        cut = np.ceil(peaks).astype(int) - whole
        # The whole boxes come first, then the cut ones, then the two tails.
        lefts = np.r_[np.repeat(edges[:-1], whole), np.repeat(edges[:-1], cut), low, low]
        self._first_cut = int(whole.sum())
        self._starts = lefts - self._width * np.arange(lefts.size)
        floors = np.arange(cut.sum()) + np.repeat(whole + cut - np.cumsum(cut), cut)
        self._floors = np.r_[floors, 0.0, 0.0]

    def _height(self, x: Array) -> Array:
        """The density, in heights of a box."""
        scale = math.log(self._width / self._box_area) - math.lgamma(self._shape)
        return np.exp((self._shape - 1) * np.log(x) - x + scale)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        x = rng.random(size)
        x *= self._starts.size
        boxes = x.astype(np.intp)
        doubtful = (x >= self._first_cut).nonzero()[0]
        x *= self._width
        x += self._starts.take(boxes, mode="clip")
        x[doubtful] = self._settle(rng, x[doubtful], boxes[doubtful] - self._first_cut)
        return x

    def _settle(self, rng: np.random.Generator, x: Array, boxes: np.ndarray) -> Array:
        """The variates for places x in cut boxes and tails, which are counted from the first."""
        up = 1 - rng.random(x.size)
        missed = (self._floors[boxes] + up > self._height(x)).nonzero()[0]
        x[missed] = np.random.Generator.standard_gamma(rng, self._shape, missed.size)
        last = self._floors.size - 1
        for i in (boxes >= last - 1).nonzero()[0]:
            invert = scipy.special.gammainccinv if boxes[i] == last else scipy.special.gammaincinv
            x[i] = invert(self._shape, up[i] * self._box_area)
        return x


class TabledGenerator(np.random.Generator):
    """A generator whose `standard_gamma` turns to a table when one shape keeps being asked for."""

    _shape, _asked = math.nan, 0
    _table: GammaTable | None
    _spare: Array

    def standard_gamma(self, shape: Any, size: Any = None) -> Any:  # type: ignore[override]
        if size is None or not isinstance(shape, float) or not 0 < shape <= _MAX_SHAPE:
            return super().standard_gamma(shape, size)
        if shape != self._shape:
            self._shape, self._asked, self._table, self._spare = shape, 0, None, np.empty(0)
        wanted = math.prod(size) if isinstance(size, tuple) else size
        self._asked += wanted
        if self._asked < _WORTH_A_TABLE:
            return super().standard_gamma(shape, size)
        if wanted > self._spare.size:
            self._spare = self._block(wanted * math.ceil(_BLOCK / wanted))
        drawn, self._spare = self._spare[:wanted], self._spare[wanted:]
        return drawn.reshape(size)

    def _block(self, size: int) -> Array:
        """Below a shape a of 1, Gamma(a) = Gamma(a + 1)·e^(−E/a) for an exponential E."""
        shape = self._shape
        self._table = self._table or GammaTable(shape if shape >= 1 else shape + 1)
        block = self._table.draw(self, size)
        if shape < 1:
            block *= np.exp(self.standard_exponential(size) / -shape)
        return block
