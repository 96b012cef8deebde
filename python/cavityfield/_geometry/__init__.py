"""A cavity's shape: its closed shell, and the places of its losses."""

from .layout import Layout, box_layout, mesh_layout

__all__ = ["Layout", "box_layout", "mesh_layout"]
