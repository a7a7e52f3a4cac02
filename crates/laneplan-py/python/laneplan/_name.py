"""What the package's enums have in common. The compiled module makes them from the library's names."""

from enum import Enum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing_extensions import Self  # noqa: UP035 - Python 3.10 has no typing.Self.


class Name(str, Enum):
    """A member is its name in files and logs: it compares, hashes and prints as that `str`."""

    if TYPE_CHECKING:
        # An enum is called with a value, which a type checker would take for the arguments of `str`.
        def __new__(cls, value: str) -> Self: ...

    def __str__(self) -> str:
        return str.__str__(self)

    def __format__(self, format_spec: str) -> str:
        return str.__format__(self, format_spec)

    def __repr__(self) -> str:
        return f"{type(self).__name__}.{self.name}"
