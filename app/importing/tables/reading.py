"""What the user may say about a file, and what is found wrong with it."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from app.schemas.imports import Answer as Answer
from app.schemas.imports import DateOrder as DateOrder
from app.schemas.imports import Decimal as Decimal
from app.schemas.imports import Period, RepeatedRows
from app.schemas.imports import Question as Question
from app.schemas.imports import TableName as TableName
from solver import Fault, PlanWarning, ProblemError
from solver.internal import listed

_TITLES = {
    "items": "Item table",
    "history": "History",
    "counts": "Counts",
    "shelves": "Shelves",
    "suppliers": "Suppliers",
}
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|-?\d[\d.,e+-]*""")
"""What differs between two faults of one cause."""


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read one file. None leaves it to the file."""

    column: Sequence[str] = ()
    """Each is `HEADER=FIELD`."""
    where: Sequence[str] = ()
    """Each is `HEADER=VALUE` or `HEADER!=VALUE`."""
    sheet: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    store: str | None = None
    period: Period | None = None
    count_rows: bool = False
    keep: Sequence[str] = ()
    """Items that only look like totals or headings."""
    tax_rate: float | None = None
    """In percent."""
    means: Sequence[str] = ()
    """Each is `HEADER=VALUE=MEANING`."""
    repeated_rows: RepeatedRows | None = None
    time_zone: str | None = None
    driver: Sequence[str] = ()
    """Headers of a history's columns."""
    prefix: str = ""
    """What the names of this file's own options begin with, for messages."""
    saved: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """By table, the options of a saved mapping."""
    saved_defaults: Sequence[str] = ()

    def of_table(self, table: TableName) -> "Reading":
        """With what was saved for the table, where this says nothing else."""
        merged: dict[str, Any] = {}
        for name, saved in self.saved.get(table, {}).items():
            own = getattr(self, name)
            if isinstance(saved, list):
                merged[name] = [*saved, *own]
            elif own is None or own is False:
                merged[name] = saved
        return replace(self, **merged, saved={})


@dataclass
class Findings:
    """The faults and warnings of one table. A fault's path is `table:row:field`."""

    table: TableName
    excused: frozenset[str] = frozenset()
    """Fields that the task at hand does not need. A fault in one only drops it."""
    dropped: set[str] = field(default_factory=set)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[PlanWarning] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    """How many rows were, by the code of the cause."""
    of_items: dict[int, str] = field(default_factory=dict)
    """The faults that concern one item alone, by the place of their row."""
    has_wider_fault: bool = False
    spares_items: bool = False
    """Whether a faulty item is set aside, so that the others can be read."""
    set_aside: dict[str, str] = field(default_factory=dict)
    """By id, the fault."""
    decided: dict[str, Any] = field(default_factory=dict)
    """Options that the file itself settled, and that tomorrow's shorter one might not."""
    sheets: list[str] = field(default_factory=list)
    counts_from_1904: bool = False
    """The workbook's serial numbers of days do."""
    most_rows: int = 0
    others: list[Fault] = field(default_factory=list)
    """Of a file that goes with this one, and that could not be read at all."""
    _causes: list[str] = field(default_factory=list)
    _unlisted: Counter[str] = field(default_factory=Counter)

    @property
    def title(self) -> str:
        return _TITLES[self.table]

    def copy(self) -> "Findings":
        changing = (
            "dropped",
            "faults",
            "warnings",
            "decided",
            "_causes",
            "_unlisted",
            "questions",
            "left_out",
            "of_items",
            "set_aside",
        )
        return replace(self, **{name: getattr(self, name).copy() for name in changing})

    def fault(
        self,
        code: str,
        cause: str,
        row: int = 0,
        name: str = "",
        column: str = "",
        at: int | None = None,
    ) -> None:
        """`at` is the row's place, if the fault concerns its item alone."""
        places = (self.title, row and f"row {row}", column)
        message = f"{', '.join(str(part) for part in places if part)}: {cause}"
        if name not in self.excused:
            self.faults.append(Fault(code, f"{self.table}:{row or ''}:{name}", message))
            self.has_wider_fault |= at is None
            if at is not None:
                self.of_items.setdefault(at, message)
            self._causes.append(f"{code}:{name}:{_PARTICULARS.sub('', cause) if row else cause}")
        elif name not in self.dropped:
            self.dropped.add(name)
            message = f"{message} The column was left out."
            self.warnings.append(PlanWarning(code="unread_column", message=message))

    def take_item_faults(self) -> dict[int, str]:
        """Where items are spared and every fault is of one, the faults are handed over."""
        if not self.spares_items or self.has_wider_fault:
            return {}
        taken, self.of_items = self.of_items, {}
        self.faults, self._causes, self._unlisted = [], [], Counter()
        return taken

    def count_more(self, rows: int, name: str) -> None:
        """For rows that are past listing. They are put down to the last fault's cause."""
        if rows > 0 and name not in self.excused:
            self._unlisted[self._causes[-1]] += rows

    def refusal(self, code: str, cause: str, row: int = 0, name: str = "") -> ProblemError:
        """For a fault after which nothing more can be read."""
        self.fault(code, cause, row, name)
        return self.error()

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(PlanWarning(code=code, message=f"{self.title}: {message}"))

    def error(self, others: Iterable[Fault] = (), each_row: bool = False) -> ProblemError:
        """One fault for each cause, at its first row, unless a page is to mark `each_row`."""
        others = [*self.others, *others]
        ordered = sorted(zip(self.faults, self._causes, strict=True), key=lambda f: _row(f[0]))
        if each_row:
            faults = [*(fault for fault, _ in ordered), *others]
            return ProblemError(faults, len(faults) + self._unlisted.total())
        alike: dict[str, list[Fault]] = {}
        for fault, cause in ordered:
            alike.setdefault(cause, []).append(fault)
        return ProblemError([*(_one(f, self._unlisted[c]) for c, f in alike.items()), *others])


def _row(fault: Fault) -> int:
    return int(fault.path.split(":")[1] or 0)


def _one(faults: list[Fault], unlisted: int) -> Fault:
    _, *rows = dict.fromkeys(str(_row(fault)) for fault in faults)
    if not rows:
        return faults[0]
    more = f"row{'s' * (len(rows) > 1)} {listed(rows, len(rows) + unlisted)}"
    return replace(faults[0], message=f"{faults[0].message} The same goes for {more}.")
