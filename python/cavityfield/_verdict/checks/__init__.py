"""One file for each kind of check.

Each has `RULE`, the rule in words; `ABSENT`, why it may go untested; and `trials(reading, places)`.
"""

from . import brief, equipment, local, maxima, pulse, sar, users_level, whole_body

CHECKS = (whole_body, pulse, maxima, local, brief, sar, users_level, equipment)
