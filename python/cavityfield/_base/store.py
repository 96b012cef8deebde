"""The fields that were worked out last, so that a change of power or standard solves nothing again."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

import numpy as np

from .sizes import MOST

_Value = TypeVar("_Value")


class Store:
    """Values by a key that holds all that they depend on. Those used longest ago give way to new ones."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes, self.bytes = most_bytes, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def get(self, key: Hashable, work_out: Callable[[], _Value]) -> _Value:
        """The value for a key. Everyone who asks for it shares it, so nobody may change it."""
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                found: _Value = self._entries[key][0]
                return found
        value = work_out()
        size = _bytes_in(value)
        with self._lock:
            if key not in self._entries and size <= self.most_bytes:
                self._entries[key] = value, size
                self.bytes += size
            while self.bytes > self.most_bytes:
                self.bytes -= self._entries.popitem(last=False)[1][1]
        return value

    def clear(self) -> None:
        """Forget all."""
        with self._lock:
            self._entries.clear()
            self.bytes = 0


KEPT_FIELDS = Store(MOST["bytes of fields that are kept"])


def digest_of(arrays: Iterable[Any]) -> bytes:
    """A short key for the contents of some arrays."""
    digest = hashlib.sha256()
    for array in map(np.ascontiguousarray, arrays):
        digest.update(f"{array.dtype}{array.shape}".encode())
        digest.update(array.ravel().data)
    return digest.digest()


def _bytes_in(value: object) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, tuple | list) else ()
    return 100 + sum(map(_bytes_in, parts))
