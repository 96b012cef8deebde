"""What a file format is given of a map."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

from ..._base.arrays import Floats


class MapCells(Protocol):
    """The part of a `FieldMap` that is saved."""

    @property
    def x(self) -> Floats: ...
    @property
    def y(self) -> Floats: ...
    @property
    def z(self) -> Floats: ...
    @property
    def cell(self) -> tuple[float, ...]: ...
    @property
    def e_rms(self) -> Floats: ...
    @property
    def error(self) -> Floats: ...
    @property
    def e_components(self) -> Floats: ...
    @property
    def h_rms(self) -> Floats | None: ...
    @property
    def around(self) -> dict[str, Floats] | None: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...


Encoder: TypeAlias = Callable[[MapCells], bytes]
