"""One cavity."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .._base.arrays import Values, unboxed
from .._base.errors import InputError, warn, within
from .._base.file_path import FilePath
from .._base.model import (
    Derived,
    Model,
    check_distinct,
    checked_flag,
    checked_items,
    checked_name,
    checked_word,
    given,
    keep,
    kept,
    only_one,
    public_model,
)
from .._geometry.places import GAP, Point, areas, as_point
from .._losses.interface import BuiltInLoss, Loss, in_cavity, physics_of
from .._losses.people import Person
from .._losses.surfaces import Surface
from .._materials.material import Material
from .._materials.roads import as_road
from .._materials.stacks import Backing
from .._units.quantities import COORDINATE, FRACTION, LENGTH, POWER, VOLUME, Quantity
from .balance import Balance, geometry_notes
from .field import Field

if TYPE_CHECKING:
    from .layout import Layout


@public_model
class Cavity(Model):
    """An enclosure with a reverberant field.

    In the steady state its losses take all the power ``P``, so the power density is ``P / sum(sigma)`` over
    their cross-sections ``sigma``: Ruddle (6, 12).

    Parameters
    ----------
    volume : m³, optional
        Without it, or a geometry, there is no Q and no check of the electrical size.
    losses : list of Loss
    name : str
    box : m, optional
        In place of `volume`: the corner opposite the origin of a box.
    mesh : path or list of paths, optional
        In place of `volume`: a model whose faces enclose the air. Each file of a list is a part, named
        by its stem.
    mesh_unit : str
        The unit of the mesh's coordinates, such as "mm". glTF and STEP state their own.
    inside : m, optional
        A point in the air, for a mesh with several closed spaces.
    scattering : from 0 to 1
        In a field map, the chance that a reflection is diffuse. It stands in for clutter, and a bare
        shell needs less than the default.
    occupied : bool
        False if nobody can be in it. Its equipment still counts.
    up : str, optional
        The axis that points up: "z", or "y", which is the default for glTF. It turns no coordinate.
    ground : m, optional
        The road's height along `up`, for a wave solution.
    gap : m, optional
        Slits and holes in the mesh that are narrower than this count as closed, with bare metal.
    omit : list of str
        The mesh's parts to leave out, such as tyres and plastic trim.
    as_drawn : bool
        True if the geometry holds all the metal inside that matters. A wave solution then takes no allowance
        for other seat frames or fittings, and a pass has this as a condition.
    road : Material or str, optional
        What the `ground` is made of: a material, "dry ground" or "conductor". Without it, the best estimate
        takes a conductor, and the cautious figure tries dry ground too.

    Examples
    --------
    >>> import cavityfield as cf
    >>> cab = cf.Cavity(box=[2, 1.5, 1], losses=[cf.Absorber("seats", cross_section="0.5 m2")])
    >>> round(cab.volume, 1), round(cab.field("2 GHz", "1 W").power_density, 1)
    (3.0, 2.0)
    """

    volume: float | None = None
    losses: tuple[Loss, ...] = ()
    name: str = "cavity"
    box: Point | None = None
    mesh: str | tuple[str, ...] | None = None
    mesh_unit: str | None = None
    scattering: float = 0.2
    inside: Point | None = None
    occupied: bool = True
    up: str | None = None
    ground: float | None = None
    gap: float | None = None
    omit: tuple[str, ...] = ()
    as_drawn: bool = False
    road: Backing = None

    def __init__(
        self,
        volume: Quantity | None = None,
        losses: Iterable[Loss] = (),
        *,
        name: str = "cavity",
        box: Quantity | None = None,
        mesh: FilePath | Sequence[FilePath] | None = None,
        mesh_unit: str | None = None,
        scattering: Quantity = 0.2,
        inside: Quantity | None = None,
        occupied: bool = True,
        up: str | None = None,
        ground: Quantity | None = None,
        gap: Quantity | None = None,
        omit: str | Sequence[str] = (),
        as_drawn: bool = False,
        road: Material | str | None = None,
    ) -> None:
        self._set(name=checked_name(name), scattering=FRACTION.scalar("scattering", scattering))
        self._set(
            occupied=checked_flag("occupied", occupied),
            up=None if up is None else checked_word("up", up, ("z", "y")),
            ground=COORDINATE.optional("ground", ground),
            gap=GAP.optional("gap", gap),
            omit=checked_items("omit", omit, str, "the names of parts"),
            as_drawn=checked_flag("as_drawn", as_drawn),
            road=None if road is None else as_road(road),
        )
        if road is not None and ground is None:
            raise InputError("road needs its height; add ground, in metres along the axis that points up")
        if as_drawn and box is None and mesh is None:
            raise InputError("as_drawn needs a drawing; give a box or a mesh, or leave as_drawn out")
        own = checked_items("losses", losses, (BuiltInLoss, Loss), "objects with name and cross_section")
        check_distinct("losses", (checked_name(loss.name) for loss in own))
        for person in (loss for loss in own if isinstance(loss, Person) and loss.count and not occupied):
            raise InputError(
                f"person {person.name!r} is in a cavity with occupied = false; remove the person, or that key"
            )
        for_mesh = {"mesh_unit": mesh_unit, "inside": inside, "gap": gap, "omit": self.omit or None}
        for key in (key for key, value in for_mesh.items() if mesh is None and value is not None):
            raise InputError(f"{key} goes with a mesh; give one, or leave {key} out")
        self._set(box=None, mesh=None, mesh_unit=mesh_unit)
        self._set(inside=None if inside is None else as_point("inside", inside))
        if box is None and mesh is None:
            self._set(volume=None if volume is None else VOLUME.scalar("volume", volume))
        else:
            only_one(volume=given(volume), box=box, mesh=mesh)
            layout = self._lay_out(own, box, mesh)
            keep(self, layout_of, layout)
            keep(self, geometry_notes, layout.notes)
            self._set(volume=Derived(layout.shell.volume))
        self._set(losses=tuple(self._adopt(index, loss) for index, loss in enumerate(own)))

    def field(
        self, frequency: Quantity, power: Quantity | None = None, *, outside: Quantity | None = None
    ) -> Field:
        """The field of a source inside, or of a diffuse field outside, or of both: Ruddle (6, 12).

        Parameters
        ----------
        frequency : Hz
        power : W
            The total radiated power. The default is 1 W, or none if `outside` is given.
        outside : W/m², or V/m with its unit
        """
        balance = Balance([self], frequency)
        (result,) = balance.fields(powers_in_watts({0: power}, outside), outside)
        warn(balance.notes)
        return result

    def shielding_db(self, frequency: Quantity) -> Values:
        """How far the field inside is below a diffuse field outside, in dB, at `frequency` (Hz)."""
        balance = Balance([self], frequency)
        (shielding,) = balance.shielding_db()
        warn(balance.notes)
        return shielding

    def __getstate__(self) -> dict[str, Any]:
        layout = layout_of(self)
        if not (layout and self.mesh):
            return super().__getstate__()
        from .mesh_paths import plain

        return super().__getstate__() | {"mesh": plain(self.mesh), "_layout": layout.arrays()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        arrays = state.pop("_layout", None)
        if state["mesh"] is not None:
            from .layout import Layout

            # The file may be gone, so the pickle holds the mesh.
            keep(self, layout_of, Layout.from_arrays(arrays, state["losses"]))
        super().__setstate__(state)

    def _lay_out(self, losses: tuple[Loss, ...], box: Quantity | None, mesh: Any) -> "Layout":
        from .._geometry.shell import box_shell
        from .layout import Layout

        if box is not None:
            size = as_point("box", LENGTH.array("box", box))
            self._set(box=size)
            return Layout(box_shell(size), losses, {})
        from .mesh_paths import kept_layout, remembering
        from .parts import Mesh, mesh_layout

        paths = remembering(mesh)
        self._set(mesh=paths)

        def lay_out() -> Layout:
            return mesh_layout(
                Mesh(paths, self.mesh_unit, self.omit, up_axis(self)), losses, self.inside, self.gap
            )

        keys = self.mesh_unit, self.omit, self.up, self.inside, self.gap
        return layout_of(self) or kept_layout(paths, keys, losses, lay_out)

    def _adopt(self, index: int, loss: Loss) -> Loss:
        if not isinstance(loss, BuiltInLoss):
            return loss
        with within(repr(loss.name)):
            part_area = None
            if isinstance(loss, Surface) and loss.part is not None:
                layout = layout_of(self)
                if layout is None or self.mesh is None:
                    raise InputError(
                        f"part = {loss.part!r} needs a cavity with a mesh; give corners or an area"
                    )
                part_area = float(areas(layout.triangles_of(index)).sum())
            if physics_of(loss).to == self.name:
                raise InputError(f"to = {self.name!r} is its own cavity; name another, or make it a panel")
            return in_cavity(loss, self.volume, part_area)


@kept
def layout_of(cavity: Cavity) -> "Layout | None":
    """Where a cavity's shell and losses lie, if it has a geometry."""
    return None


def up_axis(cavity: Cavity) -> int:
    """The index of the axis that points up."""
    return up_axis_of((cavity.mesh,) if isinstance(cavity.mesh, str) else cavity.mesh or (), cavity.up)


def up_axis_of(files: Sequence[str], up: str | None) -> int:
    """The index of the axis `up`, or of the one that is usual for these files. glTF fixes it as y."""
    is_gltf = any(file.casefold().endswith((".gltf", ".glb")) for file in files)
    return "xyz".index(up or ("y" if is_gltf else "z"))


def powers_in_watts(powers: Mapping[int, Quantity | None], outside: Quantity | None) -> dict[int, Values]:
    """The powers by cavity. One that is not given is 1 W, unless there is a field outside."""
    return {
        index: 1.0 if power is None else unboxed(POWER.array("power", power).copy())
        for index, power in powers.items()
        if power is not None or outside is None
    }
