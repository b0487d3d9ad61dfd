"""What the user may say about a file, and what is found wrong with it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from solver import Fault, PlanWarning, ProblemError

TableName = Literal["items", "history", "counts", "shelves"]
Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]

_TITLES = {"items": "Item table", "history": "History", "counts": "Counts", "shelves": "Shelves"}


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read one file. None leaves it to the file."""

    column: Sequence[str] = ()
    """Each is `HEADER=FIELD`."""
    sheet: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    store: str | None = None
    prefix: str = ""
    """What the names of these options begin with, for messages."""


@dataclass
class Findings:
    """The faults and warnings of one table. A fault's path is `table:row:field`."""

    table: TableName
    faults: list[Fault] = field(default_factory=list)
    unlisted: int = 0
    warnings: list[PlanWarning] = field(default_factory=list)

    @property
    def title(self) -> str:
        return _TITLES[self.table]

    def copy(self) -> "Findings":
        return Findings(self.table, [*self.faults], self.unlisted, [*self.warnings])

    def fault(self, code: str, cause: str, row: int = 0, name: str = "", column: str = "") -> None:
        places = (self.title, row and f"row {row}")
        place = ", ".join(str(part) for part in (*places, column) if part)
        self.faults.append(Fault(code, f"{self.table}:{row or ''}:{name}", f"{place}: {cause}"))

    def refusal(self, code: str, cause: str, row: int = 0, name: str = "") -> ProblemError:
        """For a fault after which nothing more can be read."""
        self.fault(code, cause, row, name)
        return self.error()

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(PlanWarning(code=code, message=f"{self.title}: {message}"))

    def error(self, others: Iterable[Fault] = ()) -> ProblemError:
        faults = [*sorted(self.faults, key=lambda f: int(f.path.split(":")[1] or 0)), *others]
        return ProblemError(faults, len(faults) + self.unlisted)
