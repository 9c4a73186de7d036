"""Calls the exports of a lambdac program.

>>> rules = loads("pub let add a b = a + b")
>>> rules.add(1, 2)
3
"""

import os
from typing import Any

from . import _native
from ._errors import CheckError, Diagnostic, RunError
from ._native import Function, Handle

__all__ = ["CheckError", "Diagnostic", "Function", "Handle", "Module", "RunError", "load", "loads"]


class Module:
    """A running program. Each `pub let` of its main file is an attribute.

    Threads can share it, and their calls take turns. For calls in parallel, load it once for each thread.
    """

    def __init__(self, engine: _native.Engine) -> None:
        self.__engine = engine
        self.__values: set[str] = set()
        for name, function in engine.exports():
            if function is None:
                self.__values.add(name)
            else:
                vars(self)[name] = function

    def __getattr__(self, name: str) -> Any:
        """An export that is no function. Each use makes a new copy of it."""
        if name.startswith("_Module__"):
            raise AttributeError(name, name=name, obj=self)
        if name not in self.__values:
            raise AttributeError(self.__engine.explain_absence(name), name=name, obj=self)
        return self.__engine.value(name)

    def __dir__(self) -> list[str]:
        return [*(name for name, value in vars(self).items() if isinstance(value, Function)), *self.__values]


def load(path: str | os.PathLike[str], *, max_steps: int | None = None, max_memory_mib: int = 2048) -> Module:
    """Checks a file and those that it imports, and runs its top level.

    `max_steps` holds for the top level and then for each call, and `max_memory_mib` for the module.
    It raises `CheckError` or `RunError`.
    """
    return Module(_native.Engine(os.fspath(path), None, max_steps, max_memory_mib))


def loads(text: str, *, max_steps: int | None = None, max_memory_mib: int = 2048) -> Module:
    """Like `load`, for the text of a program. That can import nothing."""
    return Module(_native.Engine("<text>", text, max_steps, max_memory_mib))
