"""From the sources' fields and the limits to a verdict, with its uncertainty budget."""

# Version 0.1 had a module of this name, and its pickles look for their classes here.
from .._base.former_modules import former_class as __getattr__  # noqa: F401
