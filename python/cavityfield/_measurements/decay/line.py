"""One exponential and a noise floor, fitted to a delay profile. Delays and decay times are in bins."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Integers
from .delay_profile import DelayProfile

# A bin counts for little unless it is this far above the window's leakage.
CLEARANCE = 30.0
LEAST_BINS_IN_A_DECAY_TIME = 1.5
LEAST_DECAY_TIMES_IN_A_PERIOD = 5.0
_BLOCKS_IN_A_DECAY_TIME = 4
_SHORTEST = 0.3
_GATE_DROP = 4.0


class Line(NamedTuple):
    """`level exp(-delay / decay_time) + floor`. Power under `lowest` counts for little in its fit."""

    level: float
    decay_time: float
    floor: float
    lowest: float

    def decay(self, delay: Floats) -> Floats:
        """The power without the floor."""
        return self.level * np.exp(-delay / self.decay_time)

    def power(self, delay: Floats) -> Floats:
        """The power with the floor."""
        return self.decay(delay) + self.floor


class Blocks:
    """The part of a profile that is fitted, averaged over blocks of bins.

    It begins one decay time after the peak, when the field has become diffuse, and ends before the
    peak comes round again. A time gate may have cut the decay off at the delay `gate`.
    """

    def __init__(self, profile: DelayProfile, line: Line, gate: float) -> None:
        points = len(profile.power)
        start = math.ceil(min(max(line.decay_time, 2), points / 5))
        # The profile is already high for some bins before its peak.
        rise = int(np.cumsum(profile.power[::-1][: 2 * start] - 0.15 * line.level - line.floor).argmax())
        stop = points - rise - max(2, points // 20)
        width = max(start // _BLOCKS_IN_A_DECAY_TIME, 1)
        near = np.arange(start, min(stop, 20 * start) + 1, width)
        # Only the floor is left further out, so a few long blocks will do.
        far = np.geomspace(near[-1], stop, 9).astype(int) if stop > 21 * start else near[-1:]
        self.edges = np.union1d(near, far)
        self.widths = np.diff(self.edges)
        self.delay = self.edges[:-1] + (self.widths - 1) / 2
        self.power = block_means(profile.diffuse, self.edges)
        self.blur = CLEARANCE * block_means(profile.leakage, self.edges)
        self.is_cut = self.edges[1:] > gate
        self.end = int(self.edges[np.count_nonzero(~self.is_cut)])

    def weights(self, line: Line) -> Floats:
        """Of the blocks' residuals. Powers scatter in proportion to their mean."""
        # Beyond a gate, a block counts only for the floor, once the line has fallen far under that.
        blur = self.blur + 1000 * self.is_cut * line.decay(self.delay)
        return np.sqrt(self.widths) / (line.power(self.delay) + line.lowest + blur)

    def influence(self, line: Line, *more: Floats) -> tuple[Floats, Floats]:
        """How each block's power moves each parameter, and the residuals that those leave.

        The parameters are the logarithms of the level and of the decay time, the floor, and the
        factors of `more` terms.
        """
        decay = line.decay(self.delay)
        terms = np.array([decay, decay * self.delay / line.decay_time, np.ones_like(decay), *more]).T
        weights = self.weights(line)
        weighted = terms * weights[:, None]
        scales = np.linalg.norm(weighted, axis=0) + 1e-100
        influence = np.linalg.pinv(weighted / scales) * weights / scales[:, None]
        residuals = self.power - decay - line.floor
        return influence, residuals - terms @ (influence @ residuals)

    def clear_range(self, line: Line) -> tuple[int, int] | None:
        """From the first to the last bin where the decay stands above the floor and the leakage."""
        stands_out = line.decay(self.delay) > max(line.floor, line.lowest) + self.blur
        (clear,) = np.nonzero(stands_out & ~self.is_cut)
        return (int(self.edges[clear[0]]), int(self.edges[clear[-1] + 1])) if len(clear) else None

    def gate(self, line: Line) -> float | None:
        """A delay just before the profile drops under the line for good, as where a time gate ends."""
        levels = np.log(self.power / (line.power(self.delay) + 1e-3 * line.lowest) + 0.01)
        drops = np.correlate(levels, (1, 1, 1, 0, -1, -1, -1)) / 3
        edge = int(drops.argmax()) + 3
        after = slice(edge + 1, edge + 4)
        if len(levels) < 8 or drops.max() < math.log(_GATE_DROP) or levels[after].mean() > math.log(0.5):
            return None
        stays_down = self.power[edge + 1 :].max() < self.power[edge - 3 : edge].mean() / _GATE_DROP
        return float(self.edges[edge - 1]) if stays_down else None


def block_means(values: Floats, edges: Integers) -> Floats:
    """The means along the last axis, from each edge up to the next."""
    means: Floats = np.add.reduceat(values[..., : edges[-1]], edges[:-1], axis=-1) / np.diff(edges)
    return means


def fit_line(profile: DelayProfile, depth_db: float) -> tuple[Line, Blocks]:
    """The line that fits the first `depth_db` of the decay, and the blocks that it was fitted to."""
    depth = 10 ** (-depth_db / 10)
    line, blocks = _settled(profile, _first_guess(profile), depth, math.inf)
    gate = blocks.gate(line)
    return (line, blocks) if gate is None else _settled(profile, line, depth, gate)


def _settled(profile: DelayProfile, line: Line, depth: float, gate: float) -> tuple[Line, Blocks]:
    # The blocks depend on the decay time, so they are laid again as it settles.
    for _ in range(4):
        blocks, before = Blocks(profile, line, gate), line.decay_time
        line = _refined(line, blocks, depth, len(profile.power))
        if abs(line.decay_time / before - 1) < 0.15:
            break
    return line, blocks


def _first_guess(profile: DelayProfile) -> Line:
    """From the mean delay of the stirred power, between the peak's leakage and the floor."""
    points = len(profile.power)
    edges = np.unique(np.geomspace(2, 0.9 * points, 40).astype(int))
    power, delay = (
        block_means(np.minimum(profile.stirred, profile.diffuse), edges),
        (edges[:-1] + edges[1:] - 1) / 2,
    )
    floor = float(power[-8:].min())
    first = int(np.argmax(power > 3 * block_means(profile.leakage, edges)))
    # The decay is over once nearly all later blocks are down at the floor.
    last = first + 1 + int(np.count_nonzero(power[first + 1 :] > 3 * floor))
    energy = (np.maximum(power - floor, 0) * np.diff(edges))[first:last] + 1e-30
    decay_time = max(float(np.average(delay[first:last], weights=energy)) - edges[first], 1.0)
    level = energy.sum() / decay_time * math.exp(min(edges[first] / decay_time, 10))
    return Line(level, decay_time, floor, 0.0)


def _refined(line: Line, blocks: Blocks, depth: float, longest: float) -> Line:
    """Fisher scoring, with its steps kept short."""
    for _ in range(40):
        line = line._replace(lowest=depth * line.level)
        influence = blocks.influence(line)[0]
        steps = influence @ (blocks.power - line.decay(blocks.delay) - line.floor)
        if line.floor + steps[2] < 0:
            # No floor is negative. Lifting it to zero moves the other two by their covariance with it.
            covariance = influence @ (influence[2] / blocks.weights(line) ** 2)
            steps -= covariance * (line.floor + steps[2]) / covariance[2]
        size = float(np.abs(steps[:2] * (1, 2)).max())
        level, decay_time, floor = (steps / max(size, 1)).tolist()
        line = line._replace(
            level=line.level * math.exp(level),
            decay_time=min(max(line.decay_time * math.exp(decay_time), _SHORTEST), longest),
            floor=max(line.floor + floor, 0),
        )
        if size < 1e-3:
            break
    return line
