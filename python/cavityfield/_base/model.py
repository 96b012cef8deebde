"""What the frozen models share: equality, repr, pickling, and the checks of their names and lists."""

import copyreg
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import FrozenInstanceError, dataclass, field
from functools import lru_cache, wraps
from typing import Any, TypeAlias, TypeVar, cast, dataclass_transform, final

from cavityfield import _blank

from .errors import InputError, shown
from .sizes import check_size

_Item = TypeVar("_Item")
_Model = TypeVar("_Model", bound="Model")
_Function = TypeVar("_Function", bound=Callable[..., Any])
_Number = TypeVar("_Number", int, float)
# The low and the high end, and the power of the value that is even between them; 0 is its logarithm.
Tolerance: TypeAlias = tuple[float, float, float]
_PUBLIC: set[type] = set()
# What a model has worked out is stored under this prefix, and is never pickled.
_KEPT = "_kept_"


class Derived(float):
    """A size that was worked out from a geometry, so `dataclasses.replace` may pass it back."""


class Written:
    """Base of the numbers that remember their `text`: one with a `tolerance`, or of an unusual size."""

    text: str
    tolerance: "Tolerance | None"

    def __reduce__(self) -> tuple[Any, ...]:
        return (float, (self + 0.0,)) if isinstance(self, float) else (int, (self + 0,))  # type: ignore[operator]


@final
class WrittenFloat(Written, float):
    """A size or amount."""


@final
class WrittenInt(Written, int):
    """A count."""


def written(value: _Number, text: str, tolerance: "Tolerance | None" = None) -> _Number:
    """`value`, with the text that it was read from."""
    number: Any = WrittenFloat(value) if isinstance(value, float) else WrittenInt(value)
    number.text, number.tolerance = text, tolerance
    return cast(_Number, number)


def as_written(value: object) -> object:
    """The text of a number that needs it to be read back. Anything else stays as it is."""
    return value.text if isinstance(value, Written) else value


def public(kind: type[_Item]) -> type[_Item]:
    """Pickle a class's instances by its public name, so that its module is free to move."""
    _PUBLIC.add(kind)
    copyreg.pickle(kind, lambda instance: (_blank, (kind.__name__,), instance.__getstate__()))
    return kind


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def public_model(kind: type[_Item]) -> type[_Item]:
    """Make a `Model` a public, frozen dataclass, without compiling a method for it."""
    made: Any = dataclass(init=False, repr=False, eq=False)(kind)
    made.__dataclass_params__.frozen = True
    return public(kind)


class Model:
    """Base of the dataclasses whose own `__init__` converts units.

    It has the methods that `dataclass` would otherwise compile for each class, at every import. A
    pickle holds a model's arguments, and loading it runs `__init__` again.
    """

    __dataclass_fields__: Any

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def _check_free(self, name: str) -> None:
        # A user's subclass may have attributes of its own.
        if type(self) in _PUBLIC or name in self.__dataclass_fields__:
            raise FrozenInstanceError(f"cannot assign to field {name!r}; use dataclasses.replace")

    def __setattr__(self, name: str, value: object) -> None:
        self._check_free(name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        self._check_free(name)
        super().__delattr__(name)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model) or type(other) is not type(self):
            return NotImplemented
        return values_of(self) == values_of(other)

    def __hash__(self) -> int:
        return hash(values_of(self))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={as_written(value)!r}" for name, value in stated(self).items())
        return f"{type(self).__name__}({arguments})"

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: as_written(given(value)) for name, value in vars(self).items() if not name.startswith(_KEPT)
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        kind: Any = next(base for base in type(self).__mro__ if base in _PUBLIC)
        if kind is not type(self):
            self._set(**state)
        kind.__init__(self, **{name: state[name] for name in kind.__dataclass_fields__ if name in state})


def values_of(model: Model) -> tuple[object, ...]:
    """What tells one model from another."""
    values = [getattr(model, name) for name, one in model.__dataclass_fields__.items() if one.compare]
    return (*values, *[own.tolerance for own in values if isinstance(own, Written) and own.tolerance])


def stated(model: Model) -> dict[str, Any]:
    """The values worth showing: those that differ from their default, by argument."""
    return {
        name.lstrip("_"): getattr(model, name)
        for name, one in model.__dataclass_fields__.items()
        if one.repr and as_written(getattr(model, name)) != one.default
    }


def changed(model: _Model, **values: object) -> _Model:
    """A copy with other `values`, which are not checked."""
    twin = object.__new__(type(model))
    vars(twin).update(vars(model), **values)
    return twin


def rebuilt(model: _Model, **arguments: object) -> _Model:
    """A model with other `arguments`, checked as a new one is. A subclass's `__init__` is not run."""
    twin = object.__new__(type(model))
    twin.__setstate__(model.__getstate__() | arguments)
    return twin


def kept(work_out: _Function) -> _Function:
    """Make a function of a model run once for each model. `keep` may give its result beforehand."""
    key = _KEPT + work_out.__name__

    @wraps(work_out)
    def once(model: Model) -> object:
        stored = vars(model)
        return stored[key] if key in stored else stored.setdefault(key, work_out(model))

    return cast(_Function, once)


def remembered(function: _Function) -> _Function:
    """Keep a function's latest results. Unlike `lru_cache` alone, this keeps its arguments' types."""
    return cast(_Function, lru_cache(4096)(function))


def keep(model: _Model, function: Callable[[_Model], object], result: object) -> None:
    """Set what a `kept` function gives for `model`."""
    vars(model)[_KEPT + function.__name__] = result


def given(value: _Item) -> _Item | None:
    """`value`, unless it was derived."""
    return None if isinstance(value, Derived) else value


def checked_name(name: object, what: str = "name") -> str:
    """A name that can be printed on one line."""
    if (
        not isinstance(name, str)
        or not name.strip()
        or not (name.isprintable() or all(map(_is_harmless, name)))
    ):
        raise InputError(f"{what} = {shown(name)} must be text on one line, such as 'rear window'")
    check_size("characters in a name", len(name))
    return name


def checked_flag(name: str, value: object) -> bool:
    """True or false, and nothing that merely counts as either."""
    if value is not True and value is not False and type(value).__name__ not in ("bool", "bool_"):
        raise InputError(f"{name} = {shown(value)} must be true or false, without quotes")
    return bool(value)


def checked_word(name: str, value: object, choices: Collection[str]) -> str:
    """One of the `choices`, in any case."""
    if (word := str(value).strip().casefold()) not in choices:
        raise InputError(f"{name} = {shown(value)} is unknown; write {' or '.join(map(repr, choices))}")
    return word


def checked_items(name: str, items: Any, kinds: Any, expected: str) -> tuple[Any, ...]:
    """`items` as a tuple, each an instance of `kinds`. A lone instance stands for a list of one."""
    if type(items) is not list and (isinstance(items, str | Mapping) or not isinstance(items, Iterable)):
        items = (items,)
    checked = tuple(items)
    for item in checked:
        if not isinstance(item, kinds):
            raise InputError(f"{name} must be a list of {expected}, and {shown(item)} is not one")
    return checked


def check_distinct(what: str, names: Iterable[str]) -> None:
    """Refuse a repeated name."""
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"two {what} have the name {shown(name)}; give each a name of its own")
        seen.add(name)


def only_one(**options: object) -> str:
    """The name of the one option that is not None."""
    chosen = [name for name, value in options.items() if value is not None]
    if len(chosen) != 1:
        problem = f", not {' and '.join(chosen)}" if chosen else ""
        raise InputError(f"give one of {', '.join(options)}{problem}")
    return chosen[0]


def _is_harmless(letter: str) -> bool:
    """Whether a character is neither a control code nor one that UTF-8 or XML cannot hold."""
    return not (
        letter < " "
        or "\x7f" <= letter <= "\x9f"
        or "\ud800" <= letter <= "\udfff"
        or letter in "\ufffe\uffff"
    )
