"""The type of a file's name. It is apart from `files`, whose imports would slow the first field."""

import os
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]
