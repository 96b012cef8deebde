"""The one reader of tables, for materials, measured losses and field samples."""

from .columns import Columns, read_columns
from .header import FREQUENCY_ROLE, Role

__all__ = ["FREQUENCY_ROLE", "Columns", "Role", "read_columns"]
