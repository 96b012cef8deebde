"""Scenario files, and the bundled examples."""

import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from .._base.errors import InputError, listing, shown, unknown, within
from .._base.files import DATA, FilePath, as_path, decode, read_bytes
from .._base.model import check_distinct
from .._cavity.cavity import Cavity
from .._limits.standards import DEFAULT_POPULATION, DEFAULT_STANDARD, rules_for
from .._losses.absorbers import Absorber
from .._losses.antennas import Antenna
from .._losses.apertures import Aperture
from .._losses.interface import Loss
from .._losses.people import Person
from .._losses.spheres import Sphere
from .._losses.walls import Panel, Wall
from .._sources.equipment import Equipment
from .._sources.source import Source
from .._sources.zone import Zone
from .._units import quantities as kinds
from .keys import entry_readers, exposure_readers
from .scenario import Scenario
from .table_values import defined_materials
from .values import Reader, as_is, frequencies, read_keys, text

FORMAT = 1
_EXAMPLES = DATA / "examples"
_LOSSES: dict[str, Callable[..., Loss]] = {
    "aperture": Aperture,
    "wall": Wall,
    "panel": Panel,
    "absorber": Absorber,
    "sphere": Sphere,
    "person": Person,
    "antenna": Antenna,
}
_REQUIRED = {
    "person": ("mass", "height"),
    "source": ("frequency",),
    "zone": ("corners",),
    "equipment": ("immunity",),
}


def load(path: FilePath) -> Scenario:
    """Read a scenario file. The paths in it are relative to the file's own folder.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import cavityfield as cf
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "cab.toml")
    ...     _ = path.write_text('[[cavity]]\\nname = "cab"\\nvolume = "2500 l"', "utf-8")
    ...     cf.load(path).cavities[0].volume
    2.5
    """
    with within(str(path)):
        content = decode(read_bytes(path, "bytes in a scenario file"), has_names=True)
        return _Document(_parse(content), as_path(path).parent).scenario()


def example(name: str) -> Scenario:
    """A bundled scenario, such as "saloon" or "paper-glazed". `cavityfield example` lists them all.

    Examples
    --------
    >>> import cavityfield as cf
    >>> [zone.name for zone in cf.example("van").zones]
    ['left seat', 'right seat']
    """
    return load(example_path(name))


def example_paths() -> dict[str, Path]:
    """The bundled scenario files by name."""
    return {path.stem: path for path in sorted(_EXAMPLES.glob("*.toml"))}


def example_path(name: str) -> Path:
    """The file of one bundled scenario."""
    paths = example_paths()
    key = re.sub(r"[\s_]+", "-", str(name).casefold()).removesuffix(".toml")
    if key not in paths:
        raise unknown("example", name, paths)
    return paths[key]


def title_of(example: Path) -> str:
    """The title of a bundled scenario, without the time that reading its mesh would take."""
    return str(_parse(example.read_text("utf-8"))["title"])


def _parse(content: str) -> dict[str, Any]:
    try:
        # Text copied from a page is often indented or padded with no-break spaces.
        return tomllib.loads(re.sub("(?m)^[\u00a0 ]+|(?<==)\u00a0|\u00a0(?==)", " ", content))
    except RecursionError:
        raise InputError("lists or tables are nested too deeply; check the brackets") from None
    except ValueError as error:
        place = re.search(r"line (\d+)", str(error))
        line = content.split("\n")[int(place[1]) - 1].strip() if place else ""
        cure = 'put text, and values with units, in straight quotes, as in area = "1.2 m2"'
        if "overwrite" in str(error) or "twice" in str(error):
            cure = "give each key once, and start each entry with double brackets, as in [[aperture]]"
        raise InputError(
            f"this is not valid TOML: {error}{f', in {shown(line)}' if line else ''}; {cure}"
        ) from None


class _Document:
    """A parsed file, on its way to a scenario."""

    def __init__(self, document: dict[str, Any], folder: Path) -> None:
        version = document.get("format", FORMAT)
        if type(version) is not int or version != FORMAT:
            raise InputError(f"format = {shown(version)} is unknown; this version reads format = {FORMAT}")
        self._folder = folder
        self._readers = entry_readers(folder, defined_materials(folder, document.get("materials", {})))
        top: dict[str, Reader] = {"title": text, "frequencies": frequencies}
        top |= dict.fromkeys(("format", "exposure", "materials", *self._readers), as_is)
        self._top = read_keys(document, top)

    def scenario(self) -> Scenario:
        with within("exposure"):
            exposure = read_keys(self._top.get("exposure", {}), exposure_readers(self._folder))
            rules_for(
                exposure.get("standard", DEFAULT_STANDARD), exposure.get("population", DEFAULT_POPULATION)
            )
        return Scenario(
            self._cavities(),
            self._build("source", Source),
            self._build("zone", Zone),
            equipment=self._build("equipment", Equipment),
            frequencies=self._top.get("frequencies", ()),
            title=self._top.get("title", ""),
            **exposure,
        )

    def _entries(self, kind: str) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each entry of a kind: what messages call it, and its values."""
        entries = self._top.get(kind, [])
        if not isinstance(entries, list):
            raise InputError(
                f"{kind} must be a list of entries; start each with [[{kind}]], in double brackets"
            )
        for number, entry in enumerate(entries, 1):
            name = entry.get("name") if isinstance(entry, dict) else None
            label = f"{kind} {shown(name)}" if isinstance(name, str) else f"{kind} number {number}"
            with within(label):
                self._refuse_misplaced(kind, entry)
                values = read_keys(entry, self._readers[kind], ("name", *_REQUIRED.get(kind, ())))
            yield label, values

    def _refuse_misplaced(self, kind: str, entry: object) -> None:
        for key in entry if isinstance(entry, dict) else ():
            if key in ("title", "frequencies", "format"):
                raise InputError(
                    f"the key {key} belongs at the top of the file; move it above the first table"
                )

    def _build(self, kind: str, model: Callable[..., Any]) -> list[Any]:
        built = []
        for label, values in self._entries(kind):
            with within(label):
                built.append(model(**values))
        return built

    def _cavities(self) -> list[Cavity]:
        entries = list(self._entries("cavity"))
        if not entries:
            raise InputError('there is no cavity; add a [[cavity]] with a name and a volume, such as "3 m3"')
        check_distinct("cavities", (values["name"] for _, values in entries))
        losses: dict[str, list[Loss]] = {values["name"]: [] for _, values in entries}
        for kind in (key for key in self._top if key in _LOSSES):
            for label, values in self._entries(kind):
                with within(label):
                    home = self._link(values, losses)
                    losses[home].append(_LOSSES[kind](**values))
        cavities = []
        for label, values in entries:
            with within(label):
                cavities.append(cavity := Cavity(losses=losses[values["name"]], **values))
                for key in values.keys() & {"box", "mesh"}:
                    least, most = kinds.VOLUME.plausible
                    if not least <= (volume := cavity.volume or 0.0) <= most:
                        cure = "check mesh_unit" if key == "mesh" else "give its sides in metres"
                        raise InputError(f"the volume of its {key}, {volume:.3g} m3, is implausible; {cure}")
        return cavities

    def _link(self, values: dict[str, Any], cavities: dict[str, list[Loss]]) -> str:
        """Check the cavities that a loss names, and take its own out of its values."""
        if values.get("to") == "outside" and "outside" not in cavities:
            del values["to"]
        for key in ("cavity", "to"):
            if key in values and values[key] not in cavities:
                raise InputError(f"{key}: {unknown('cavity', values[key], cavities)}")
        if "cavity" not in values and len(cavities) > 1:
            raise InputError(f"the key cavity is missing; name one of {listing(map(repr, cavities))}")
        return str(values.pop("cavity", next(iter(cavities))))
