from typing import Any, final

from typing_extensions import Self

__all__ = ["Engine", "Function", "Handle", "run_command"]

@final
class Handle:
    """A value of an opaque type. It can only be passed back to the module that gave it."""

@final
class Function:
    """An export that is a function, or a function that one has given."""

    def __call__(self, *arguments: object) -> Any: ...

@final
class Engine:
    def __new__(cls, path: str, text: str | None, max_steps: int | None, max_memory_mib: int) -> Self: ...
    def exports(self) -> list[tuple[str, Function | None]]: ...
    def explain_absence(self, name: str) -> str: ...
    def value(self, name: str) -> Any: ...

def run_command(own_command: list[str], arguments: list[str]) -> int: ...
