"""A device against its immunity level. It fails on peaks, so no duty counts and the people are out."""

from collections.abc import Iterator
from functools import partial

from ..._base.errors import within
from ..peaks import peak_density
from ..places import Places, densities_at
from ..reading import Reading
from .trial import Trial

RULE = "the immunity of equipment"
ABSENT = "the scenario lists none"


def trials(reading: Reading, places: Places) -> Iterator[Trial]:
    devices = {device.name: device for device in reading.study.equipment}
    for place in places.devices:
        parts = {}
        for radio in reading.radios:
            arrival = place.hottest[radio.name]
            reverberant, direct = densities_at(radio, place.cavity, arrival)
            peak = peak_density(arrival.tail * reverberant, direct, 1 - reading.study.confidence)
            with within(f"equipment {place.name!r}"):
                immunity = reading.value(devices[place.name].immunity, partial(radio.limit, "immunity"))
            parts[radio.name] = peak / immunity
        yield Trial("equipment", place, parts)
