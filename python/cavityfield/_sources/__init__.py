"""What radiates, what may be exposed, and the power that enters from outside."""

# Version 0.1 had a module of this name, and its pickles look for their classes here.
from .._base.former_modules import former_class as __getattr__  # noqa: F401
