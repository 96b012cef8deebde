"""Planar layers: what they reflect, transmit and absorb."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Literal, TypeAlias, cast

import numpy as np

from .._base.arrays import Floats, Shape, Values, common_shape, flat, shaped, unboxed
from .._base.errors import warn
from .._base.model import Model, checked_flag, checked_items, kept, public_model
from .._base.sizes import check_size
from .._units.quantities import ANGLE, FREQUENCY, SHEET_RESISTANCE, THICKNESS, Quantity
from .kernel import Element, StackKernel
from .material import Material, as_material
from .shares import Polarisations, Shares


@public_model
class Layer(Model):
    """A slab of `material` (a `Material`, or a built-in name) and `thickness` (m).

    A plane wave at the angle theta gains the phase ``k thickness sqrt(eps mu - sin^2 theta)`` across it.
    All its internal reflections are included.

    Examples
    --------
    >>> import cavityfield as cf
    >>> round(cf.Stack([cf.Layer("glass", "4 mm")]).plane_wave("2.45 GHz").te.reflected, 2)
    0.21
    """

    material: Material
    thickness: float

    def __init__(self, material: Material | str, thickness: Quantity) -> None:
        self._set(
            material=as_material("material", material), thickness=THICKNESS.scalar("thickness", thickness)
        )


@public_model
class Sheet(Model):
    """A conductive coating of no thickness, with its `sheet_resistance` R (ohm per square).

    By itself and at normal incidence, it transmits the share ``(2 R / (2 R + eta))^2`` of the power.

    Examples
    --------
    >>> import cavityfield as cf
    >>> round(cf.Stack([cf.Sheet("188.4 ohm")]).plane_wave("1 GHz").te.absorbed, 2)
    0.5
    """

    sheet_resistance: float

    def __init__(self, sheet_resistance: Quantity) -> None:
        self._set(sheet_resistance=SHEET_RESISTANCE.scalar("sheet_resistance", sheet_resistance))


class Screen(Model):
    """Base of `Perforated` and `WireMesh`, which are loaded only by those who use them."""

    pitch: float


Ply: TypeAlias = Layer | Sheet | Screen
Plies: TypeAlias = Iterable[Ply] | Ply
Backing: TypeAlias = Material | Literal["conductor"] | None


@public_model
class Stack(Model):
    """Layers and sheets, lit from free space.

    Each layer is a section of transmission line for the TE and the TM wave, and each sheet or screen is
    a shunt across that line. The shares that are reflected, transmitted and absorbed add up to 1.

    Parameters
    ----------
    layers : list of Layer, Sheet, Perforated and WireMesh
        From the lit side to the back.
    backing : Material, str or None
        None is air. "conductor" is a perfect conductor. A material, or its name, fills the half-space
        behind, and what enters it counts as absorbed.

    Examples
    --------
    >>> import cavityfield as cf
    >>> pane = cf.Stack([cf.Layer("glass", "2.1 mm"), cf.Sheet("4 ohm")])
    >>> round(pane.diffuse("2.45 GHz").reflected, 2)
    0.95
    """

    layers: tuple[Ply, ...] = ()
    backing: Backing = None

    def __init__(self, layers: Plies = (), backing: Material | str | None = None) -> None:
        plies = checked_items("layers", layers, Ply, "Layer, Sheet, Perforated and WireMesh")
        check_size("layers", len(plies))
        if backing is not None:
            backing = "conductor" if is_conductor(backing) else as_material("backing", backing)
        self._set(layers=plies, backing=backing)

    def diffuse(self, frequency: Quantity, *, by_layer: bool = False) -> Shares:
        """Shares of a diffuse field's power at `frequency` (Hz): Ruddle (13, 14).

        ``<X> = integral of (X_TE + X_TM) mu dmu`` over ``mu = cos(theta)`` from 0 to 1, to 1e-8.
        With `by_layer`, the result has `absorbed_by_layer` too.
        """
        points = FREQUENCY.array("frequency", frequency)
        return self._results(
            partial(kernel_of(self).diffuse, points.ravel()), by_layer, points.shape, points
        )[0]

    def plane_wave(
        self, frequency: Quantity, angle_deg: Quantity = 0.0, *, by_layer: bool = False
    ) -> Polarisations:
        """Shares of a plane wave's power at `frequency` (Hz), `angle_deg` (degrees) off the normal.

        With `by_layer`, each polarisation has `absorbed_by_layer` too.
        """
        points, angles = FREQUENCY.array("frequency", frequency), ANGLE.array("angle_deg", angle_deg)
        shape = common_shape({"frequency": points.shape, "angle_deg": angles.shape})
        run = partial(
            kernel_of(self).plane_wave, flat(points, shape), flat(np.cos(np.radians(angles)), shape)
        )
        te, tm = self._results(run, by_layer, shape, points, unboxed(angles.copy()))
        return Polarisations(te, tm, te.warnings)

    def _results(
        self,
        run: Callable[..., list[Floats]],
        by_layer: bool,
        shape: Shape,
        points: Floats,
        angles: Values = None,
    ) -> list[Shares]:
        """The shares of each wave that `run` gives: one diffuse field, or TE and TM."""
        columns = [shaped(column, shape) for column in run()]
        waves = len(columns) // 3
        layers: Iterable[Floats | None] = [None] * waves
        if checked_flag("by_layer", by_layer):
            rows = run(by_layer=True)
            layers = np.reshape(rows, (waves, len(rows) // waves, *shape))
        notes, frequency = tuple(kernel_of(self).notes(points)), unboxed(points.copy())
        warn(notes)
        return [
            Shares(r, t, a, notes, frequency, angles, absorbed_by_layer)
            for r, t, a, absorbed_by_layer in zip(
                columns[::3], columns[1::3], columns[2::3], layers, strict=True
            )
        ]


@kept
def kernel_of(stack: Stack) -> StackKernel:
    """The stack in the form that the core takes."""
    return StackKernel([element_of(ply) for ply in stack.layers], stack.backing or "air")


@kept
def element_of(ply: Ply) -> Element:
    """The ply in the form that the core takes. A screen gives its own when it is made."""
    if isinstance(ply, Layer):
        return Element("layer", ply.thickness, material=ply.material)
    return Element("sheet", cast(Sheet, ply).sheet_resistance)


def is_conductor(backing: object) -> bool:
    """Whether `backing` names the perfect conductor."""
    return isinstance(backing, str) and backing.strip().casefold() == "conductor"
