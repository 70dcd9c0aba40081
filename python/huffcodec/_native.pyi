from collections.abc import Callable
from typing import Self, final

from ._arguments import Level

__all__ = [
    "VERSION",
    "Decoder",
    "Encoder",
    "Error",
    "LimitError",
    "Settings",
    "WrongBaseError",
    "address",
    "compress",
    "decompress",
    "decompress_into",
]

VERSION: str

class Error(Exception): ...
class LimitError(Error): ...
class WrongBaseError(Error): ...

@final
class Settings:
    def __new__(cls, level: Level, threads: int, base: memoryview | str | None) -> Self: ...

@final
class Encoder:
    def __new__(cls, settings: Settings) -> Self: ...
    def write(self, data: memoryview) -> bytes: ...
    def flush(self) -> bytes: ...
    def finish(self) -> bytes: ...

@final
class Decoder:
    def __new__(
        cls,
        read: Callable[[int], bytes],
        seek: Callable[[int, int], object] | None,
        settings: Settings,
    ) -> Self: ...
    def readinto(self, out: memoryview) -> int: ...
    def seek(self, offset: int, whence: int) -> int: ...
    def tell(self) -> int: ...

def address(view: memoryview) -> int: ...
def compress(data: memoryview, settings: Settings) -> bytes: ...
def decompress(data: memoryview, limit: int | None, settings: Settings) -> bytes: ...
def decompress_into(
    data: memoryview, out: memoryview, limit: int | None, settings: Settings
) -> None: ...
