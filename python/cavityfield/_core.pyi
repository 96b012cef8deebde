from collections.abc import Callable, Sequence
from typing import Self, TypeAlias, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "IMPEDANCE",
    "MOST_BOUNCES",
    "SPEED_OF_LIGHT",
    "VERSION",
    "Chi",
    "Emitter",
    "Grid",
    "LosslessError",
    "RayJob",
    "Scene",
    "Spaces",
    "Tally",
    "WaveSolution",
    "area_normals",
    "compartments",
    "cut",
    "diffuse",
    "find_gaps",
    "overlaps",
    "plane_wave",
    "rectangle_transmission",
    "scan_table",
    "seal",
    "small_ellipse_strength",
    "solve_network",
    "solve_wave",
    "sphere_absorption",
    "weld",
]

_Floats: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.uintp]
_Marked: TypeAlias = tuple[_Floats, NDArray[np.intp], NDArray[np.bool_]]
_Media: TypeAlias = Sequence[tuple[NDArray[np.complex128], NDArray[np.complex128]]]
_Point: TypeAlias = Sequence[float]
_Plies: TypeAlias = Sequence[tuple[str, Sequence[float], int | None]]

SPEED_OF_LIGHT: float
IMPEDANCE: float
MOST_BOUNCES: int
VERSION: str

class LosslessError(ValueError): ...

def diffuse(
    media: _Media, plies: _Plies, backing: int | str, frequency: _Floats, *, by_layer: bool, interpolate: bool
) -> list[_Floats]: ...
def plane_wave(
    media: _Media, plies: _Plies, backing: int | str, frequency: _Floats, cosine: _Floats, *, by_layer: bool
) -> list[_Floats]: ...
def rectangle_transmission(frequency: _Floats, width: _Floats, height: _Floats) -> _Floats: ...
def small_ellipse_strength(a: float, b: float) -> float: ...
def sphere_absorption(media: _Media, radii: Sequence[float], frequency: _Floats) -> _Floats: ...
def solve_network(
    samples: int,
    links: _Indices,
    loss: Sequence[_Floats],
    coupling: Sequence[_Floats],
    power: Sequence[_Floats],
) -> _Floats: ...
def area_normals(faces: _Floats) -> _Floats: ...
def weld(coordinates: _Floats, gap: float) -> NDArray[np.intp]: ...
def cut(faces: _Floats, knives: _Floats, gap: float) -> _Marked: ...
def seal(faces: _Floats, gap: float) -> _Marked: ...
def overlaps(patches: _Floats, faces: _Floats, gap: float) -> list[tuple[int, int, float]]: ...
def scan_table(text: str, first: int, dialect: object) -> tuple[_Floats, _Indices, list[tuple[int, str]]]: ...

@final
class Spaces:
    def __new__(cls, faces: _Floats, gap: float) -> Self: ...
    def flaws(self) -> tuple[int, int, int]: ...
    def borders(self) -> tuple[_Floats, NDArray[np.intp], NDArray[np.intp]]: ...
    def cast(self, starts: _Floats, directions: _Floats) -> tuple[_Floats, NDArray[np.intp]]: ...
    def rims(self) -> _Marked: ...
    @staticmethod
    def lattice(faces: _Floats, shape: Sequence[int], contact: float) -> Lattice: ...

@type_check_only
class Lattice:
    def clearances(self) -> NDArray[np.float32]: ...
    def open_steps(self) -> NDArray[np.uint8]: ...
    def regions(self, radius: float) -> tuple[NDArray[np.int32], NDArray[np.intp]]: ...
    def cast(self, starts: _Floats, steps: _Floats) -> _Floats: ...
    def surface(
        self, is_air: NDArray[np.bool_], parts: NDArray[np.intp]
    ) -> tuple[_Floats, NDArray[np.intp], NDArray[np.uint8]]: ...
    def ways(
        self, is_start: NDArray[np.bool_], is_goal: NDArray[np.bool_], widest: float, walks: int
    ) -> tuple[_Floats, _Floats]: ...

@final
class Chi:
    @staticmethod
    def total() -> Chi: ...
    @staticmethod
    def component() -> Chi: ...
    @staticmethod
    def noncentral(direct: _Floats) -> Chi: ...
    @staticmethod
    def mixture(rms: _Floats, weights: _Floats) -> Chi: ...
    @staticmethod
    def polarised(mean_squares: _Floats, weights: _Floats) -> Chi: ...
    def evaluate(self, function: str, values: _Floats) -> _Floats: ...
    def moment(self, order: float) -> _Floats: ...
    def variance(self) -> _Floats: ...
    def sample(self, count: int, seed: int) -> _Floats: ...

@final
class Scene:
    def __new__(
        cls,
        corners: _Floats,
        surfaces: _Indices,
        shell: int,
        patches: Sequence[tuple[int, Sequence[Sequence[float]], int]],
    ) -> Self: ...
    def contains(self, points: _Floats) -> NDArray[np.bool_]: ...
    def distances(self, rays: _Floats) -> _Floats: ...

@final
class Emitter:
    @staticmethod
    def antenna(
        position: _Point, axis: _Point, gain: float | None, polarisation: _Point | None
    ) -> Emitter: ...
    @staticmethod
    def sector(
        position: _Point,
        axis: _Point,
        up: _Point,
        gain: float,
        widths: Sequence[float],
        polarisation: _Point | None,
    ) -> Emitter: ...
    @staticmethod
    def plane_wave(direction: _Point, corners: _Floats, surfaces: _Indices, powers: _Floats) -> Emitter: ...

@final
class Grid:
    def __new__(cls, low: _Point, high: _Point, shape: Sequence[int]) -> Self: ...

@final
class Tally:
    tensors: _Floats
    direct: _Floats
    error: _Floats
    volume: _Floats
    on_surfaces: list[int]
    in_bodies: list[int]
    in_volume: int
    unfinished: int
    leaked: int
    rays: int
    legs: int

@final
class RayJob:
    def __new__(
        cls,
        scene: Scene,
        emitter: Emitter,
        *,
        surfaces: Sequence[Sequence[Sequence[_Floats]]],
        bodies: Sequence[tuple[_Point, float, float]],
        attenuation: float,
        scattering: float,
    ) -> Self: ...
    def trace(
        self,
        grid: Grid,
        zones: Sequence[Sequence[_Point]],
        *,
        direct_apart: bool,
        rays: int | None,
        seed: int,
        progress: Callable[[float], object] | None,
    ) -> Tally: ...
    def line_of_sight(self, points: _Floats) -> _Floats: ...
    def gains(self, directions: _Floats) -> _Floats: ...
    def first_reflections(self, rays: _Floats) -> _Floats: ...
    def principal_powers(
        self, grid: Grid, cells: _Indices, tensors: _Floats, frequency: float
    ) -> _Floats: ...

@final
class WaveSolution:
    @property
    def steps(self) -> int: ...
    @property
    def time_step(self) -> float: ...
    @property
    def error(self) -> float: ...
    @property
    def settled(self) -> bool: ...
    def phasors(self, part: int, frequencies: _Floats) -> NDArray[np.complex64]: ...

def find_gaps(corners: _Floats, contact: float) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
def compartments(
    shape: Sequence[int], is_metal: NDArray[np.bool_], region: NDArray[np.bool_]
) -> NDArray[np.uint32]: ...
def solve_wave(
    shape: Sequence[int],
    cell: float,
    layers: Sequence[Sequence[int]],
    *,
    media: NDArray[np.uint16],
    permittivity: _Floats,
    conductivity: _Floats,
    currents: _Indices,
    amplitudes: _Floats,
    delays: _Floats,
    frequencies: _Floats,
    keep: Sequence[_Indices],
    tolerance: float,
    longest: float,
    progress: Callable[[float], object] | None,
) -> WaveSolution: ...
