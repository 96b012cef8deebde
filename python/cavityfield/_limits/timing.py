"""How long a source is on within an averaging time."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Values


class Timing(NamedTuple):
    """A source that is on for `burst` (s) in every `burst / duty`. Without one, the duty is spread evenly."""

    duty: Values
    burst: Values = None

    def on_time(self, window: Values) -> Values:
        """The most time in s that it is on within `window` (s)."""
        if self.burst is None:
            return self.duty * window
        period = self.burst / self.duty
        whole = np.floor(window / period)
        return whole * self.burst + np.minimum(self.burst, window - whole * period)

    def share(self, window: float) -> Values:
        """The same, as a share of the window."""
        return self.duty if self.burst is None else self.on_time(window) / window
