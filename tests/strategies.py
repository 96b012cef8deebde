"""Random models for the property tests."""

import math

from hypothesis import strategies as st

import cavityfield as cf


def decades(low, high):
    return st.floats(math.log10(low), math.log10(high)).map(lambda power: 10.0**power)


frequencies = decades(1e8, 4e10)
materials = st.builds(
    cf.Material,
    permittivity=decades(1, 50),
    loss_tangent=st.just(0.0) | decades(1e-4, 1),
    conductivity=st.just(0.0) | decades(1e-3, 1e7),
    permeability=st.sampled_from([1.0, 2 - 0.5j]),
)
layers = st.builds(cf.Layer, materials, decades(1e-6, 0.05))
plies = st.lists(layers | st.builds(cf.Sheet, decades(1, 1e4)), max_size=4)


@st.composite
def networks(draw):
    """Cavities that each have a loss, with links at random."""
    names = [f"room {number}" for number in range(draw(st.integers(2, 5)))]
    cavities = []
    for name in names:
        others = st.sampled_from([None, *(other for other in names if other != name)])
        openings = [
            cf.Aperture(f"opening {number}", draw(decades(1e-4, 10)), layers=draw(plies), to=draw(others))
            for number in range(draw(st.integers(0, 3)))
        ]
        cavities.append(
            cf.Cavity(30, [cf.Absorber("contents", draw(decades(1e-3, 10))), *openings], name=name)
        )
    return cf.Network(cavities)
