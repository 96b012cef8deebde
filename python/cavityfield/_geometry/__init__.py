"""A cavity's shape: its closed shell, and the places of its losses."""

from .layout import Layout
from .parts import mesh_layout
from .shell import box_shell

__all__ = ["Layout", "box_shell", "mesh_layout"]
