"""What editors and documentation tools ask of the package: examples that run, source and type hints."""

import dataclasses
import doctest
import inspect
import pkgutil
import typing
from functools import cached_property
from importlib import import_module

import pytest
from matplotlib import pyplot

import cavityfield as cf

PUBLIC = {f"{one.__name__}.{name}": getattr(one, name) for one in (cf, cf.plot) for name in one.__all__}
MODULES = ["cavityfield", *(one.name for one in pkgutil.walk_packages(cf.__path__, "cavityfield."))]
EXAMPLES = [
    test
    for name in MODULES
    if name not in ("cavityfield.__main__", "cavityfield._core")
    for test in doctest.DocTestFinder().find(import_module(name))
    if test.examples
]


def methods_of(kind):
    """The functions behind a class's constructor and its public methods and properties."""
    for name, member in inspect.getmembers(kind):
        function = member.func if isinstance(member, cached_property) else getattr(member, "fget", member)
        is_public = not name.startswith("_") or name in ("__init__", "__call__")
        if is_public and (inspect.isfunction(function) or inspect.ismethod(function)):
            yield function


@pytest.mark.parametrize("test", EXAMPLES, ids=lambda test: test.name)
def test_an_example_prints_what_it_says(test, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # An example must run as a user pastes it, without the names of its module.
    test.globs = {"__name__": "__main__"}
    failed, _ = doctest.DocTestRunner(verbose=False).run(test)
    pyplot.close("all")
    assert not failed


def test_every_public_class_and_function_has_an_example():
    run = {test.docstring for test in EXAMPLES}
    assert [name for name, value in PUBLIC.items() if value.__doc__ not in run] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_source_and_the_type_hints_can_be_read(name):
    value = PUBLIC[name]
    for own in [value, *methods_of(value)] if inspect.isclass(value) else [value]:
        typing.get_type_hints(own)
        # A plain dataclass's constructor is generated, and has no source.
        is_generated = own.__name__ == "__init__" and own.__code__.co_filename == "<string>"
        assert dataclasses.is_dataclass(value) if is_generated else own.__name__ in inspect.getsource(own)
