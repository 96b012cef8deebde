"""A scenario, and the file that describes it."""

from .._base.former_modules import former_class as __getattr__  # noqa: F401
