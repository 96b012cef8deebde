"""How long a source is on within an averaging time."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Values


class Timing(NamedTuple):
    """A source that is on for `burst` (s) in every `burst / duty`. Both may be arrays."""

    duty: Values
    burst: Values

    @classmethod
    def even(cls, duty: Values) -> "Timing":
        """A duty that is spread evenly, as pulses far shorter than any averaging time."""
        return cls(duty, duty * 1e-12)

    def on_time(self, window: Values) -> Values:
        """The most time in s that it is on within `window` (s)."""
        period = self.burst / self.duty
        whole = np.floor(window / period)
        return whole * self.burst + np.minimum(self.burst, window - whole * period)

    def share(self, window: float) -> Values:
        """The same, as a share of the window."""
        return self.on_time(window) / window
