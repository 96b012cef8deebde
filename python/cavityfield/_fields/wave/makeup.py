"""What each of a cavity's losses becomes on the grid: metal, a thin sheet, a body, or lossy air."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity
from ..._core import IMPEDANCE, SPEED_OF_LIGHT
from ..._losses.spheres import Body
from ..._losses.surfaces import Surface, SurfacePhysics
from ..._losses.walls import Panel
from ..._materials.material import Material, constants_at
from ..._materials.stacks import Layer, Sheet, Stack

# Layers are a sheet up to this thickness in m, and up to this phase in radians for a wave that crosses them.
_THICKEST_SHEET, _MOST_PHASE = 0.05, 1.0
# A sheet of less than this resistance, in ohm, passes under -80 dB and counts as a perfect conductor.
_LEAST_RESISTANCE = 0.02
# In S/m. Carbon fibre is above it, and wet ground or tissue far below.
_METALLIC = 1e3
# Layers with metal in them count as a perfect conductor if they pass less than this share of the power.
_OPAQUE = 1e-3


class Makeup(NamedTuple):
    """A cavity's losses at one frequency. The keys of `sheets` and the items of the lists are their indices.

    A sheet's value is `(permittivity - 1) thickness` in m, summed over its layers. `spread` holds the
    cross-sections (m²) that the cabin's air takes up, and `leaks` the part of those that is no absorption,
    but passes to the outside. `thick` are the walls and openings that the grid cannot hold.
    """

    metal: list[int]
    sheets: dict[int, complex]
    bodies: list[int]
    spread: dict[str, float]
    leaks: dict[str, float]
    thick: list[int]


def makeup_of(cavity: Cavity, balance: Balance) -> Makeup:
    """Sort the losses that `balance` holds for `cavity`."""
    number, frequency = balance.index_of(cavity.name), float(balance.frequency)
    entries = {entry.name: entry for entry in balance.entries[number]}
    makeup = Makeup([], {}, [], {}, {}, [])
    for index, (loss, physics) in enumerate(zip(cavity.losses, balance.physics[number], strict=True)):
        is_placed = isinstance(loss, Surface) and bool(loss.corners or loss.part)
        if loss.name not in entries or not getattr(loss, "count", 1):
            # Without a window the shell is bare, and without a panel there is air.
            if is_placed and not isinstance(loss, Panel):
                makeup.metal.append(index)
            continue
        if isinstance(loss, Body) and loss.position is not None:
            makeup.bodies.append(index)
            continue
        if isinstance(physics, SurfacePhysics):
            sheet = _as_sheet(physics.stack, frequency)
            if sheet is not None and is_placed:
                makeup.sheets[index] = sheet
                continue
            if sheet is None and not _is_metal(physics, frequency):
                if not isinstance(loss, Panel):
                    makeup.thick.append(index)
            elif is_placed:
                makeup.metal.append(index)
        elif is_placed:
            # A user's own class says nothing of its layers.
            makeup.thick.append(index)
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


def _as_sheet(stack: Stack, frequency: float) -> complex | None:
    """`(permittivity - 1) thickness` of layers that are thin beside the wavelength, and not opaque."""
    excess, thickness, phase = 0j, 0.0, 0.0
    for ply in stack.layers:
        if isinstance(ply, Sheet):
            excess -= 1j / (max(ply.sheet_resistance, 1e-9) * siemens_per_metre(frequency))
        elif isinstance(ply, Layer):
            permittivity, permeability = (
                complex(one[0]) for one in constants_at(ply.material, np.array([frequency]))
            )
            if abs(permeability - 1) > 0.1:
                return None
            excess += (permittivity - 1) * ply.thickness
            thickness += ply.thickness
            phase += abs(cmath.sqrt(permittivity)) * ply.thickness * 2 * math.pi * frequency / SPEED_OF_LIGHT
        else:
            return None
    is_thin = stack.backing is None and thickness <= _THICKEST_SHEET and phase <= _MOST_PHASE
    return excess if is_thin and abs(excess) * siemens_per_metre(frequency) < 1 / _LEAST_RESISTANCE else None


def _is_metal(surface: SurfacePhysics, frequency: float) -> bool:
    """Whether a surface is metal, bare or lined, that lets next to nothing through."""

    def conducts(part: object) -> bool:
        material = part.material if isinstance(part, Layer) else part
        if isinstance(material, Material):
            return -permittivity_of(material, frequency).imag * siemens_per_metre(frequency) >= _METALLIC
        # What is left is a coating, a screen or the perfect conductor, or else the air behind.
        return part is not None

    stack = surface.stack
    _, transmitted, *_ = surface.front.plane_wave(np.array([frequency]), np.ones(1))
    if stack.backing is not None:
        return any(conducts(part) for part in (*stack.layers, stack.backing) if not isinstance(part, Sheet))
    return any(map(conducts, stack.layers)) and bool(transmitted[0] < _OPAQUE)
