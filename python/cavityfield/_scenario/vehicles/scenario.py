"""A vehicle's scenario file, with a comment on each value that the user should check."""

from collections.abc import Iterable

import numpy as np

from ..._base.arrays import Floats
from .vehicle import Seat, Vehicle

# A seat's zone reaches from the hips to the head: this far in front of, behind, below and above the
# middle of the trunk, m.
_FRONT, _BEHIND, _BELOW, _ABOVE = 0.24, 0.16, 0.25, 0.55
_ZONE_WIDTH = 0.4

_TEMPLATE = """\
# An invented {name}, {length:g} m long, {width:g} m wide and {height:g} m high. For another size, run
#     cavityfield example {name} --size LENGTH,WIDTH,HEIGHT
# Coordinates are metres: x runs back from the front bumper, y from the centre line to the right, and z up
# from the road. The whole shape is assumed, with its windows and seats, and so is each value marked below.
# Replace those that you know. Every part of the mesh that no entry names is bare metal.
title = "{title} with a 50 W VHF radio"
frequencies = {{ start = "400 MHz", stop = "6 GHz", points = 21, spacing = "log" }} # for `sweep` only

[exposure]
standard = "icnirp-2020" # assumed
population = "public" # assumed; "occupational" is for trained workers only

[[source]]
name = "whip"
external = true
frequency = "150 MHz" # assumed
power = "50 W" # assumed; what the antenna radiates, after the cable's loss
duty = "50 %" # assumed; the share of the time for which the radio transmits
burst = "1 min" # assumed; the longest transmission
gain = "5.15 dBi" # assumed; a quarter wave on a large roof
# The foot of the whip. To choose another mount, take the # off its line, and put it on the first.
{mounts}

[[person]]
name = "driver"
mass = "75 kg" # assumed
height = "175 cm" # assumed
position = {driver} # assumed; the middle of the trunk. For right-hand drive, make y positive
posture = "seated"
facing = [-1, 0, 0]

[[cavity]]
name = "cabin"
mesh = "{mesh}"
mesh_unit = "m"
inside = {inside}
omit = ["wheels"] # tyres are not metal, and would join the body to the road
up = "z"
ground = 0 # the road's height. Unless a road is named, a verdict tries a conductor and dry ground
{glazing}
[[panel]]
name = "seat frames" # assumed; at VHF, other frames give other fields, and a verdict allows for that
part = "seat frames"

[[absorber]]
name = "seats and trim"
cross_section = "{trim:g} m2" # assumed
{zones}"""

_GLASS = """
[[aperture]]
name = "{part}"
part = "{part}"
layers = [{{ material = "glass", thickness = "{thickness}" }}] # assumed, with no coating or heating wires
"""

_ZONE = """
[[zone]]
name = "{name}"
corners = [{low}, {high}] # assumed
"""


def scenario_text(name: str, vehicle: Vehicle, stretch: Floats, mesh_name: str) -> str:
    """The TOML file, with each coordinate multiplied by its axis's factor in `stretch`."""

    def typed(point: Iterable[float]) -> str:
        return f"[{', '.join(f'{value:g}' for value in (np.array(point) * stretch).round(3) + 0.0)}]"

    def zone(seat: Seat) -> str:
        half_width = min(seat.width, _ZONE_WIDTH) / 2
        low = np.subtract(seat.trunk, (_FRONT, half_width, _BELOW))
        high = np.add(seat.trunk, (_BEHIND, half_width, _ABOVE))
        return _ZONE.format(name=seat.name, low=typed(low), high=typed(high))

    thicknesses = {"windscreen": "5 mm", "side windows": "4 mm"}
    if vehicle.body.rear_window:
        thicknesses["rear window"] = "4 mm"
    mounts = [f"position = {typed(foot)} # assumed; {place}" for place, foot in vehicle.mounts.items()]
    length, width, height = (vehicle.size * stretch).round(3)
    x, _, z = driver = vehicle.seats[0].trunk
    return _TEMPLATE.format(
        name=name,
        title=f"{'An' if name[0] in 'aeiou' else 'A'} {name}",
        length=length,
        width=width,
        height=height,
        mounts="\n# ".join(mounts),
        driver=typed(driver),
        mesh=mesh_name,
        inside=typed((x - 0.4, 0, z)),
        glazing="".join(_GLASS.format(part=part, thickness=one) for part, one in thicknesses.items()),
        trim=vehicle.trim,
        zones="".join(map(zone, vehicle.seats)),
    )
