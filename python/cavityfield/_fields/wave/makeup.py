"""What each of a cavity's losses becomes on the grid: metal, a thin sheet, a solid, a body, or lossy air."""

import cmath
import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple, cast

import numpy as np

from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity, layout_of
from ..._cavity.layout import Layout
from ..._cavity.solids import solid_of
from ..._core import IMPEDANCE, SPEED_OF_LIGHT
from ..._losses.people import Person
from ..._losses.spheres import Body, Sphere
from ..._losses.surfaces import Surface, SurfacePhysics
from ..._losses.walls import Panel
from ..._materials.material import Material, constants_at
from ..._materials.stacks import Layer, Ply, Sheet

# Layers are a sheet up to this thickness in m, and up to this phase in radians for a wave that crosses them.
_THICKEST_SHEET, _MOST_PHASE = 0.05, 1.0
# A sheet of less than this resistance, in ohm, passes under -80 dB and counts as a perfect conductor.
_LEAST_RESISTANCE = 0.02
# In S/m. Carbon fibre is above it, and wet ground or tissue far below.
_METALLIC = 1e3
# Layers with metal in them count as a perfect conductor if they pass less than this share of the power. What
# passes a wall is weighed against the openings, but a panel may be the only way into a compartment.
_OPAQUE_WALL, _OPAQUE_PANEL = 1e-3, 1e-8
# A cross-section in m² below which a wall is tight.
TIGHT = 1e-12


class Makeup(NamedTuple):
    """A cavity's losses at one frequency. Whole numbers are their indices.

    Attributes
    ----------
    metal : list
    sheets : dict of m
        `(permittivity - 1) thickness`, summed over the layers.
    solids : dict
        The relative permittivity that fills each.
    bodies : dict of Body
        The people and spheres that have a position.
    spread : dict of m², by name
        The cross-sections that the cabin's air takes up.
    leaks : dict of m², by name
        The part of those that is no absorption, but passes to the outside or to another cavity.
    not_held : dict
        What the grid cannot hold, with what is wrong with it.
    """

    metal: list[int]
    sheets: dict[int, complex]
    solids: dict[int, complex]
    bodies: dict[int, Body]
    spread: dict[str, float]
    leaks: dict[str, float]
    not_held: dict[int, str]

    def key(self, frequency: float) -> Hashable:
        """All of it that a solution depends on."""
        bodies = [
            (body.name, body.position, body.mass, body.height, body.posture, body.facing)
            if isinstance(body, Person)
            else (body.name, body.position, shells_of(cast(Sphere, body), frequency))
            for body in self.bodies.values()
        ]
        return repr((self.metal, self.sheets, self.solids, bodies, self.spread, self.leaks))


def makeup_of(cavity: Cavity, balance: Balance) -> Makeup:
    """Sort the losses that `balance` holds for `cavity`."""
    number, frequency = balance.index_of(cavity.name), float(balance.frequency)
    entries = {entry.name: entry for entry in balance.entries[number]}
    makeup = Makeup([], {}, {}, {}, {}, {}, {})
    for index, (loss, physics) in enumerate(zip(cavity.losses, balance.physics[number], strict=True)):
        is_placed = isinstance(loss, Surface) and bool(loss.corners or loss.part)
        if loss.name not in entries or not getattr(loss, "count", 1):
            # Without a window the shell is bare, and without a panel there is air.
            if is_placed and not isinstance(loss, Panel):
                makeup.metal.append(index)
            continue
        if isinstance(loss, Body) and loss.position is not None:
            makeup.bodies[index] = loss
            if isinstance(loss, Sphere) and any(
                _is_magnetic(material, frequency) for material in _materials(loss)
            ):
                makeup.not_held[index] = "is magnetic, and the grid holds no permeability"
            continue
        if isinstance(physics, SurfacePhysics):
            if _place_surface(makeup, cavity, index, physics, frequency):
                continue
        elif is_placed:
            makeup.not_held[index] = "is of a class that says nothing of its layers"
        entry = entries[loss.name]
        makeup.spread[loss.name] = float(entry.absorbed + entry.transmitted)
        makeup.leaks[loss.name] = float(entry.transmitted)
    return makeup


def permittivity_of(material: Material, frequency: float) -> complex:
    """The relative permittivity at one frequency, with all its losses."""
    return complex(constants_at(material, np.array([frequency]))[0][0])


def siemens_per_metre(frequency: float) -> float:
    """The conductivity that an imaginary permittivity of -1 stands for: `omega epsilon_0`."""
    return 2 * math.pi * frequency / (IMPEDANCE * SPEED_OF_LIGHT)


def is_metallic(material: Material, frequency: float) -> bool:
    """Whether a material conducts so well that the grid takes it as perfect."""
    return -permittivity_of(material, frequency).imag * siemens_per_metre(frequency) >= _METALLIC


def shells_of(sphere: Sphere, frequency: float) -> list[tuple[float, complex]]:
    """The outer radius in m and the relative permittivity of each of a sphere's layers, from the middle."""
    radii = np.cumsum([layer.thickness for layer in sphere.layers] or [sphere.radius]).tolist()
    return [
        (radius, permittivity_of(material, frequency))
        for radius, material in zip(radii, _materials(sphere), strict=True)
    ]


def _materials(sphere: Sphere) -> list[Material]:
    return [sphere.material] if sphere.material else [layer.material for layer in sphere.layers]


def _is_magnetic(material: Material, frequency: float) -> bool:
    permeability = constants_at(material, np.array([frequency]))[1][0]
    return bool(abs(permeability - 1) > 0.1) and not is_metallic(material, frequency)


def _place_surface(
    makeup: Makeup, cavity: Cavity, index: int, physics: SurfacePhysics, frequency: float
) -> bool:
    """Enter a surface in the makeup, and say whether the grid then has its loss too."""
    surface, stack = cast(Surface, cavity.losses[index]), physics.stack
    is_placed, is_panel = bool(surface.corners or surface.part), isinstance(surface, Panel)
    if stack.backing is None and (sheet := _as_sheet(stack.layers, frequency)) is not None:
        if is_placed:
            makeup.sheets[index] = sheet
        return is_placed
    if _is_metal(physics, frequency, _OPAQUE_PANEL if is_panel else _OPAQUE_WALL):
        if is_placed:
            makeup.metal.append(index)
        return False
    if isinstance(stack.backing, Material) and solid_of(cast(Layout, layout_of(cavity)), index, surface):
        cover = _as_sheet(
            [ply for ply in stack.layers if getattr(ply, "material", None) != stack.backing], frequency
        )
        if cover is not None and not _is_magnetic(stack.backing, frequency):
            makeup.solids[index], makeup.sheets[index] = permittivity_of(stack.backing, frequency), cover
            return True
    if is_placed or not is_panel:
        makeup.not_held[index] = "has layers that are neither thin beside the wavelength nor tight metal"
    return False


def _as_sheet(layers: Sequence[Ply], frequency: float) -> complex | None:
    """`(permittivity - 1) thickness` of layers that are thin beside the wavelength, and not opaque."""
    excess, thickness, phase = 0j, 0.0, 0.0
    for ply in layers:
        if isinstance(ply, Sheet):
            excess -= 1j / (max(ply.sheet_resistance, 1e-9) * siemens_per_metre(frequency))
        elif isinstance(ply, Layer) and not _is_magnetic(ply.material, frequency):
            permittivity = permittivity_of(ply.material, frequency)
            excess += (permittivity - 1) * ply.thickness
            thickness += ply.thickness
            phase += abs(cmath.sqrt(permittivity)) * ply.thickness * 2 * math.pi * frequency / SPEED_OF_LIGHT
        else:
            return None
    is_thin = thickness <= _THICKEST_SHEET and phase <= _MOST_PHASE
    return excess if is_thin and abs(excess) * siemens_per_metre(frequency) < 1 / _LEAST_RESISTANCE else None


def _is_metal(surface: SurfacePhysics, frequency: float, most_passed: float) -> bool:
    """Whether a surface is metal, bare or lined, that lets next to nothing through."""

    def conducts(part: object) -> bool:
        material = part.material if isinstance(part, Layer) else part
        if isinstance(material, Material):
            return is_metallic(material, frequency)
        # What is left is a coating, a screen or the perfect conductor, or else the air behind.
        return part is not None

    stack = surface.stack
    if stack.backing is not None:
        return any(conducts(part) for part in (*stack.layers, stack.backing) if not isinstance(part, Sheet))
    _, transmitted, *_ = surface.front.plane_wave(np.array([frequency]), np.ones(1))
    return any(map(conducts, stack.layers)) and bool(transmitted[0] < most_passed)
