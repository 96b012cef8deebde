"""Reading text in the encodings that people save it in, and writing files whole or not at all."""

import codecs
import csv
import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .errors import InputError, shown
from .file_path import FilePath as FilePath
from .sizes import MOST, check_size

DATA = Path(__file__).parents[1] / "data"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_path(path: object) -> Path:
    """`path` with a leading `~` expanded."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{shown(path)} is not a path; give a file's name")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for an unknown user)


def read_bytes(path: FilePath, limit: str) -> bytes:
    """A file's content, unless it is above the size limit named `limit`."""
    try:
        with as_path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_size(limit, size)
            # A pipe has no size until it has been read.
            content = file.read(size or MOST[limit] + 1)
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}); check the path") from None
    check_size(limit, len(content))
    return content


def decode(content: bytes, has_names: bool = False) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ended by a line feed.

    A file that `has_names` is refused if it looks like another code page, which would garble them.
    """
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:200]:
        encodings = ["utf-16-le" if content.index(b"\0") % 2 else "utf-16-be"]
    is_western = not (has_names and re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]", content))
    for encoding in encodings or ["utf-8"] + ["cp1252"] * is_western:
        with suppress(UnicodeDecodeError):
            text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
            if "\0" not in text:
                return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("this is not a text file in a known encoding; save it as plain text in UTF-8")


def data_rows(name: str) -> list[dict[str, str]]:
    """The rows of one of the package's own CSV files."""
    lines = (DATA / name).read_text("utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def write_files(contents: Mapping[FilePath, bytes]) -> None:
    """Write each file beside its place, and move them there once all are complete."""
    drafts: dict[Path, Path] = {}
    path: FilePath = ""
    try:
        for path, content in contents.items():
            target = as_path(path)
            if target.exists() and not target.is_file():
                # Replacing a pipe or a device would destroy it.
                target.write_bytes(content)
                continue
            if target.exists():
                # Replacing asks only the folder's permission, and would override a read-only file's.
                target.open("ab").close()
            target = Path(os.path.realpath(target))
            draft = drafts[target] = target.with_name(f".cavityfield-{os.urandom(6).hex()}.part")
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file ({error.strerror}); choose another path") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
