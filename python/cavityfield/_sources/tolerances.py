"""Finding the values with a tolerance within a model, and building the model with other values of them."""

from collections.abc import Iterator, Mapping
from typing import Any

from .._base.model import Model, Written, rebuilt, written
from .._materials.material import Material
from .source import Source, with_amounts


def toleranced(name: str, value: object) -> Iterator[tuple[str, Any]]:
    """The values with a tolerance, each with a name such as "windscreen.layers.1.thickness"."""
    if isinstance(value, Written) and value.tolerance:
        yield name, value
    name = value.name or name if isinstance(value, Material) else name
    for key, part in _parts(value).items():
        yield from toleranced(f"{name}.{key.lstrip('_')}", part)


class Varier:
    """Builds models anew. One object that stands in several of them is one input, known by its `id`."""

    def __init__(self) -> None:
        self._parts: dict[int, dict[str, Any]] = {}

    def varied(self, value: Any, inputs: Mapping[int, float]) -> Any:
        """A model, a list or a number, with these values for some inputs. Without any it stays as it is."""
        if id(value) in inputs:
            return written(round(inputs[id(value)]) if isinstance(value, int) else inputs[id(value)], "")
        parts = self._parts.get(id(value)) or self._parts.setdefault(id(value), _parts(value))
        changes = {key: new for key, part in parts.items() if (new := self.varied(part, inputs)) is not part}
        if not changes:
            return value
        if isinstance(value, Source):
            return with_amounts(value, **changes)
        return rebuilt(value, **changes) if isinstance(value, Model) else tuple((parts | changes).values())


def _parts(value: object) -> dict[str, Any]:
    """A model's arguments, or a list's items, that could hold a tolerance."""
    if isinstance(value, Model):
        parts = {name: getattr(value, name) for name in value.__dataclass_fields__}
        return {name: part for name, part in parts.items() if isinstance(part, Written | Model | tuple)}
    if isinstance(value, tuple) and any(isinstance(item, Model) for item in value):
        return {str(number): item for number, item in enumerate(value, 1)}
    return {}
