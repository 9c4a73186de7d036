"""What the native module raises."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    """One problem with a program. Lines and columns start at 1, and `report` is what the command would print."""

    code: str
    message: str
    file: str
    line: int
    column: int
    report: str

    def __str__(self) -> str:
        return self.report.rstrip()


class CheckError(Exception):
    """The program has errors, or cannot be read. `diagnostics` has its warnings too."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class RunError(Exception):
    """The program has failed, or has reached a limit. The module can still be used."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic
        self.code = diagnostic.code

    def __str__(self) -> str:
        return str(self.diagnostic)
