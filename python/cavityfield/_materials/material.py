"""Materials: complex permittivity and permeability against frequency."""

import math
from dataclasses import field
from typing import Any, final

import numpy as np

from .._base.arrays import Complexes, Floats, Values, flat, shaped
from .._base.errors import InputError, Note, shown, unknown, warn
from .._base.file_path import FilePath
from .._base.model import Model, checked_name, kept, public_model, remembered
from .._core import IMPEDANCE, SPEED_OF_LIGHT
from .._tables.choices import Choice
from .._tables.profiles import (
    ROUNDING,
    Function,
    Profile,
    as_function,
    as_profile,
    call_at,
    evaluate,
    plain_numbers,
    table_notes,
)
from .._units.dimensions import with_prefix
from .._units.quantities import CONDUCTIVITY, FREQUENCY, LOSS_FACTOR, RELATIVE_CONSTANT, Quantity

# 1 / (2 pi eps0), which turns conductivity over frequency into an imaginary permittivity.
_CONDUCTION = IMPEDANCE * SPEED_OF_LIGHT / (2 * math.pi)


@final
@public_model
class Material(Model):
    """A passive, isotropic material.

    With time dependence ``exp(+jwt)``, its relative permittivity is
    ``permittivity - j Re(permittivity) loss_tangent - j conductivity / (w eps0)``. Each of the four
    constants may also be a `Table`, or any function of an array of frequencies in Hz.

    Parameters
    ----------
    permittivity, permeability : real or complex, relative to free space
        Loss is a negative imaginary part. A complex permittivity may have a negative real part, as a
        metal film has, if there is no `loss_tangent` and no magnetic loss.
    loss_tangent : float
    conductivity : S/m
    name, source : str, optional
        What the material is called, and where its figures come from.
    band : (Hz, Hz), optional
        Where those figures hold. A result outside it carries a warning.

    Examples
    --------
    >>> import cavityfield as cf
    >>> cf.Material(permittivity=4, loss_tangent=0.025).complex_permittivity("2 GHz")
    (4-0.1j)
    """

    permittivity: complex | Function = 1.0
    loss_tangent: Profile = 0.0
    conductivity: Profile = 0.0
    permeability: complex | Function = 1.0
    name: str | None = None
    band: tuple[float, float] | None = None
    source: str | None = field(default=None, repr=False)

    def __init__(
        self,
        permittivity: complex | Quantity | Function = 1.0,
        loss_tangent: Quantity | Function = 0.0,
        conductivity: Quantity | Function = 0.0,
        permeability: complex | Quantity | Function = 1.0,
        *,
        name: str | None = None,
        band: Quantity | None = None,
        source: str | None = None,
    ) -> None:
        if band is not None:
            edges = FREQUENCY.array("band", band)
            if edges.shape != (2,) or edges[0] > edges[1]:
                raise InputError(f"band = {shown(band)} must be a low and a high frequency")
            band = tuple(edges.tolist())
        self._set(
            permittivity=_relative_constant("permittivity", permittivity),
            loss_tangent=as_profile("loss_tangent", loss_tangent, LOSS_FACTOR),
            conductivity=as_profile("conductivity", conductivity, CONDUCTIVITY),
            permeability=_relative_constant("permeability", permeability),
            name=None if name is None else checked_name(name),
            band=band,
            source=source,
        )

    def __hash__(self) -> int:
        return _hash_of(self)

    def __init_subclass__(cls) -> None:
        # The kernels would not see an overridden method, and would quietly use the constants.
        raise TypeError("Material takes no subclass; pass a function of frequency as its permittivity")

    @staticmethod
    def named(name: str) -> "Material":
        """The built-in material `name`, such as "glass", "muscle" or "copper".

        Examples
        --------
        >>> import cavityfield as cf
        >>> round(cf.Material.named("glass").complex_permittivity("2.45 GHz").real, 2)
        6.31
        """
        return _built_in(str(name))

    @staticmethod
    def read(
        path: FilePath, name: str | None = None, *, column: Choice = None, unit: Choice = None
    ) -> "Material":
        """The material that a file tabulates against frequency.

        Where the file leaves a doubt, `column` and `unit` give the heading and the unit of each
        constant, as in ``column={"loss_tangent": "DF"}``. A lone text is the permittivity's.

        Examples
        --------
        >>> import cavityfield as cf
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "foam.csv")
        ...     _ = path.write_text("f [GHz],permittivity,loss_tangent\\n1,2,0.05\\n3,2,0.05", "utf-8")
        ...     foam = cf.Material.read(path)
        >>> foam.complex_permittivity("2 GHz")
        (2-0.1j)
        """
        from .tabulated import read_constants

        return Material(name=name, source=str(path), **read_constants(path, column, unit))

    def complex_permittivity(self, frequency: Quantity) -> Values:
        """The relative permittivity at `frequency` (Hz), with all its losses."""
        return self._spectrum(frequency, 0)

    def complex_permeability(self, frequency: Quantity) -> Values:
        """The relative permeability at `frequency` (Hz)."""
        return self._spectrum(frequency, 1)

    def _spectrum(self, frequency: Quantity, which: int) -> Values:
        points = FREQUENCY.array("frequency", frequency)
        values = flat(constants_at(self, points.ravel())[which], (points.size,))
        warn(material_notes(self, points))
        return shaped(values.copy(), points.shape)

    def __getstate__(self) -> dict[str, Any]:
        from .catalogue import packed

        return {name: packed(value) for name, value in super().__getstate__().items()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        from .catalogue import unpacked

        super().__setstate__({name: unpacked(value) for name, value in state.items()})


@kept
def _hash_of(material: Material) -> int:
    return Model.__hash__(material)


@remembered
def _built_in(name: str) -> Material:
    from .catalogue import CATALOGUE, spelling

    key = spelling(name)
    if key not in CATALOGUE:
        raise unknown("material", name, CATALOGUE)
    return Material(name=key, **CATALOGUE[key])


@kept
def is_dispersive(material: Material) -> bool:
    """Whether a material's constants depend on frequency."""
    return bool(material.conductivity != 0) or any(
        map(callable, (material.permittivity, material.loss_tangent, material.permeability))
    )


def constants_at(material: Material, frequency: Floats) -> tuple[Complexes, Complexes]:
    """Permittivity and permeability: one value, or one for each flat frequency."""
    permittivity = _constant_at("permittivity", material.permittivity, frequency)
    permeability = _constant_at("permeability", material.permeability, frequency)
    if (material.loss_tangent or permeability.imag.any()) and permittivity.real.min(initial=1) <= 0:
        raise InputError(
            "a permittivity with a negative real part takes no loss_tangent and no magnetic loss; "
            "give all the loss as its imaginary part, or as a conductivity"
        )
    if callable(material.loss_tangent):
        tangent = evaluate("loss_tangent", material.loss_tangent, frequency, LOSS_FACTOR)
        permittivity = permittivity - 1j * (permittivity.real * tangent)
    elif material.loss_tangent:
        permittivity.imag -= permittivity.real * material.loss_tangent
    if callable(material.conductivity) or material.conductivity:
        conductivity = evaluate("conductivity", material.conductivity, frequency, CONDUCTIVITY)
        permittivity = permittivity - 1j * (conductivity * _CONDUCTION / frequency)
    return permittivity, permeability


def material_notes(material: Material, frequency: Floats) -> list[str]:
    """The warnings that came of reading a material's table, and for frequencies outside its band."""
    notes = list(_table_notes_of(material))
    if material.band is not None:
        low, high = material.band
        if FREQUENCY.outside(frequency, (low * (1 - ROUNDING), high * (1 + ROUNDING))) is not None:
            text = (
                f"the model of material {material.name or 'without a name'!r} covers "
                f"{with_prefix(low, 'Hz')} to {with_prefix(high, 'Hz')}, "
                "and is extrapolated outside that range"
            )
            notes.append(Note("material-extrapolated", text))
    return notes


@kept
def _table_notes_of(material: Material) -> list[str]:
    constants = material.permittivity, material.loss_tangent, material.conductivity, material.permeability
    return table_notes(constants)


def materials() -> dict[str, Material]:
    """The built-in materials by name. Each has its `source`, and the `band` (Hz) in which it holds.

    Building materials follow ITU-R P.2040, tissues follow Gabriel's Cole-Cole fits (1996), and metals
    have their DC conductivity.

    Examples
    --------
    >>> import cavityfield as cf
    >>> cf.materials()["concrete"].band
    (1000000000.0, 100000000000.0)
    """
    from .catalogue import CATALOGUE

    return {name: Material.named(name) for name in CATALOGUE}


def as_material(name: str, value: object) -> Material:
    """A material, or the built-in one of that name."""
    if isinstance(value, Material):
        return value
    if not isinstance(value, str):
        raise InputError(f"{name} = {shown(value)} must be a Material, or a name such as 'glass'")
    return Material.named(value)


def _relative_constant(name: str, value: Any) -> complex | Function:
    if callable(value):
        return as_function(name, value)
    if isinstance(value, str) and "j" in value:
        try:
            value = complex(value.replace(" ", ""))
        except ValueError:
            raise InputError(f"{name} = {shown(value)} is not a number; write it as in '6.5-0.1j'") from None
    if isinstance(value, complex | np.complexfloating):
        if not np.isfinite(value):
            raise InputError(f"{name} = {value} is not a finite number; write it as in 6.5-0.1j")
        return complex(_passive(name, value))
    return RELATIVE_CONSTANT.scalar(name, value)


def _passive(name: str, values: Any) -> Complexes:
    numbers: Complexes = plain_numbers(name, values).astype(np.complex128)
    # A metal's permittivity has a negative real part, and always a loss with it.
    is_metal = (numbers.real <= 0) & (numbers.imag != 0) & (name == "permittivity")
    RELATIVE_CONSTANT.array(f"the real part of {name}", np.where(is_metal, 1 - numbers.real, numbers.real))
    for gain in numbers[numbers.imag > 0][:1]:
        raise InputError(
            f"{name} = {gain:g} would amplify: time goes as exp(+jwt) here, so loss is a negative "
            f"imaginary part; use the conjugate, {gain.conjugate():g}"
        )
    LOSS_FACTOR.array(f"the loss in {name}", -numbers.imag)
    return numbers


def _constant_at(name: str, constant: complex | Function, frequency: Floats) -> Complexes:
    if callable(constant):
        values: Complexes = call_at(name, constant, frequency, _passive)
        return values
    return np.array([constant], np.complex128)
