"""One file for each rule, which holds it as `RULE`."""

from importlib import import_module

from ..exposure import Rule

_FILES = ("whole_body", "pulse", "maxima", "small_area", "local", "brief", "sar", "users_level", "equipment")
RULES: list[Rule] = [import_module(f"{__name__}.{file}").RULE for file in _FILES]
