"""A table whose columns are known by field, and whose cells are still as they were written."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from app.importing.tables.grid import Cell, Column, letters
from app.importing.tables.headers.matching import Heading
from app.importing.tables.headers.terms import Vocabulary
from app.importing.tables.reading import Answer, Findings, Question, Reading
from app.importing.tables.spelling.units import Unit
from solver import PlanWarning
from solver.internal import MOST_FAULTS, Flags, Floats, Ints, key_of, listed, shown

Value = TypeVar("Value")


class CellError(ValueError):
    """A cell cannot be read. The message follows the field's name."""

    def __init__(self, cause: str, code: str = "invalid") -> None:
        super().__init__(cause)
        self.code = code


@dataclass(kw_only=True)
class Table:
    """The rows below a header."""

    vocabulary: Vocabulary
    reading: Reading
    findings: Findings
    separator: str
    """Empty for a workbook."""
    headings: list[Heading]
    rows: Ints
    columns: dict[str, Column]
    """By field."""
    spare: dict[Heading, Column]
    """The columns that give no field."""
    origins: dict[str, Column]
    """For messages: each row's `sheet`, and the column of a field that was spread over several."""
    returns: Flags | None = None
    """The rows of a history that a word or a flag calls returns."""
    days_ahead: "Table | None" = None
    """A history's rows for coming days, which have drivers and no sales."""
    is_settled: bool = False
    """Its reading has what all its stores' rows together decide."""

    def __post_init__(self) -> None:
        self.faulty: dict[str, Flags] = {}
        """By field, the rows that have a fault."""

    def heading(self, field: str) -> Heading | None:
        return next((heading for heading in self.headings if heading.field == field), None)

    def unit(self, field: str) -> Unit:
        """What the field's header says."""
        heading = self.heading(field)
        return heading.unit if heading else Unit()

    @property
    def has_codes(self) -> bool:
        """Items have ids apart from their names."""
        return "id" in self.columns and "name" in self.columns

    @property
    def key_column(self) -> Column | None:
        """What tells the items apart."""
        return self.columns.get("id") or self.columns.get("name")

    def cells_under(self, heading: Heading) -> Column:
        return self.columns[heading.field] if heading.field else self.spare[heading]

    def named(self, name: str) -> Heading | None:
        """The column with this header, letter or field."""
        key = key_of(name)
        by_text = (each for each in self.headings if key_of(each.text) == key)
        by_letter = (h for h in self.headings if h.place >= 0 and letters(h.place).lower() == key)
        return next(by_text, None) or next(by_letter, None) or self.heading(name)

    def put(self, heading: Heading, column: Column, old: Heading | None = None) -> None:
        """Adds a column, or puts it in the place of the `old` one."""
        if old and old.field:
            del self.columns[old.field]
        elif old:
            del self.spare[old]
        self.headings = [heading if each is old else each for each in self.headings]
        self.headings += [] if old else [heading]
        if heading.field:
            self.columns[heading.field] = column
        else:
            self.spare[heading] = column

    def read_as(self, heading: Heading, field: str | None) -> None:
        """Takes a column for another field than its header said, or for none."""
        could = (heading.field,) if heading.field and heading.field != "id" else ()
        self.put(replace(heading, field=field, could=could), self.cells_under(heading), heading)

    def keep(self, rows: Flags | Ints) -> None:
        """Keeps the rows that are marked, or that are at these places."""
        self.rows = self.rows if rows.dtype == np.bool_ and rows.all() else self.rows[rows]
        self.columns = {name: column.only(rows) for name, column in self.columns.items()}
        self.spare = {name: column.only(rows) for name, column in self.spare.items()}
        self.origins = {name: column.only(rows) for name, column in self.origins.items()}
        self.faulty = {name: marks[rows] for name, marks in self.faulty.items()}
        self.returns = None if self.returns is None else self.returns[rows]

    def rows_in_words(self, rows: Flags) -> str:
        """Such as "rows 3 and 7"."""
        count = int(rows.sum())
        return f"row{'s' * (count > 1)} {listed([str(row) for row in self.rows[rows][:9]], count)}"

    def leave_out(self, rows: Flags, code: str, message: str) -> None:
        """Drops the marked rows with a warning. `message` has a place for their numbers."""
        if count := int(rows.sum()):
            self.findings.warn(code, message.replace("{}", self.rows_in_words(rows), 1))
            self.findings.left_out[code] += count
            self.keep(~rows)

    def part(self, rows: Flags) -> "Table":
        """These rows as a table with findings of its own."""
        part = replace(self, findings=self.findings.copy())
        part.faulty = self.faulty
        part.keep(rows)
        return part

    def copy(self) -> "Table":
        """All the rows, with findings of their own."""
        return self.part(np.ones(len(self.rows), dtype=np.bool_))

    def become(self, trial: "Table") -> None:
        """Takes over what was done to a `copy`."""
        vars(self).update(vars(trial))

    def parsed(self, field: str, parse: Callable[[Cell], Value | None]) -> list[Value | None]:
        """Each distinct value of a column; None if it is blank, or bad and now reported."""
        values: list[Value | None] = []
        errors = {}
        for code, cell in enumerate(self.columns[field].values):
            try:
                values.append(parse(cell))
            except CellError as error:
                values.append(None)
                errors[code] = error.code, f"{field} {error}"
        self.refuse_values(field, errors)
        return values

    def refuse_values(self, field: str, errors: dict[int, tuple[str, str]]) -> None:
        """A fault in every cell that has one of these distinct values."""
        if errors:
            codes = self.columns[field].codes
            self.refuse(field, np.isin(codes, list(errors)), lambda at: errors[int(codes[at])])

    def refuse(
        self, field: str, rows: Flags, why: Callable[[int], tuple[str, str]], is_own: bool = False
    ) -> None:
        """A fault in each marked row that has none in this field yet. See `fault` for `is_own`."""
        if not rows.any():
            return
        before = self.faulty.get(field, np.zeros(len(self.rows), dtype=np.bool_))
        places = np.flatnonzero(rows & ~before)
        self.faulty[field] = before | rows
        for at in places[:MOST_FAULTS].tolist():
            self.fault(at, field, *why(at), is_own)
        if self.findings.spares_items and (key := self.key_column):
            unlisted = places[MOST_FAULTS:]
            for at in unlisted[np.unique(key.codes[unlisted], return_index=True)[1]].tolist():
                self.fault(at, field, *why(at), is_own)
        self.findings.count_more(len(places) - MOST_FAULTS, field)

    def refuse_outside(self, field: str, values: Floats, low: float, high: float) -> Flags:
        """Gives the rows that are out of range."""
        wrong = (values < low) | (values > high)
        cause = f"{field} must be from {low:g} to {high:g}, but is {{:g}}."
        self.refuse(field, wrong, lambda at: ("invalid", cause.format(values[at])))
        return wrong

    def refuse_all(self, field: str, rows: Flags, code: str, cause: str) -> None:
        """As `refuse`, with one cause for all."""
        self.refuse(field, rows, lambda _: (code, cause))

    def fault(self, at: int, field: str, code: str, cause: str, is_own: bool = False) -> None:
        """What is ambiguous is a question about the whole file, unless it `is_own` to an item."""
        column = self.origins[field].cell(at) if field in self.origins else self.heading(field)
        sheet = f"sheet {shown(self.origins['sheet'].cell(at))}" if "sheet" in self.origins else ""
        place = ", ".join(str(part) for part in (sheet, column) if part)
        self.findings.fault(
            code,
            cause,
            int(self.rows[at]),
            field,
            place,
            at if is_own or (code != "ambiguous" and field != "date") else None,
        )

    def set_aside(self, item: Ints, ids: Sequence[str]) -> Flags:
        """Takes the faults of single items off the table if it may, and gives those items' rows."""
        faulty = item[list(self.findings.of_items)]
        rows = np.isin(item, faulty) if len(faulty) else np.zeros(len(item), dtype=np.bool_)
        taken = {} if rows.all() or (faulty < 0).any() else self.findings.take_item_faults()
        for at, message in taken.items():
            self.findings.set_aside.setdefault(ids[item[at]], message)
        return rows & bool(taken)

    def column_fault(self, field: str, code: str, cause: str) -> None:
        self.findings.fault(code, cause, 0, field, str(self.heading(field) or ""))

    def name_of(self, heading: Heading) -> str:
        """For an option: the header, or the letter where the header would not do."""
        twins = sum(key_of(each.text) == key_of(heading.text) for each in self.headings) > 1
        is_awkward = twins or len(heading.text) > 100 or "=" in heading.text
        return letters(heading.place) if is_awkward else heading.name

    def setting(self, heading: Heading, field: str = "") -> str:
        """For advice: the option that reads a column as `field`, or else ignores it."""
        return f"{self.reading.prefix}column to {f'{self.name_of(heading)}={field}'!r}"

    def answer(self, label: str, heading: Heading, field: str = "") -> Answer:
        """The same option, as an answer to a question."""
        return Answer(label=label, option="column", value=f"{self.name_of(heading)}={field}")

    def ask(
        self,
        heading: Heading | None,
        cause: str,
        answers: Sequence[Answer],
        *,
        is_required: bool = True,
        field: str = "",
        code: str = "unclear_column",
    ) -> None:
        """A question that `is_required` refuses the file. Any other is a warning with `code`."""
        title = ", ".join(str(part) for part in (self.findings.title, heading) if part)
        self.findings.questions.append(Question(message=f"{title}: {cause}", answers=[*answers]))
        for each in answers:
            prefix = self.reading.prefix * (each.option in ("column", "where"))
            cause += f" If {each.label}, set {prefix}{each.option} to {each.value!r}."
        if is_required:
            self.findings.fault("ambiguous", cause, 0, field, str(heading or ""))
        else:
            self.findings.warnings.append(PlanWarning(code=code, message=f"{title}: {cause}"))

    def missing_column(
        self, field: str, advice: str = "", among: Sequence[Heading] | None = None
    ) -> None:
        """The spare columns, or those that it may be `among`, are offered for it."""
        spare = list(self.spare if among is None else among)
        cause = f"no column gives {field}. Add one{advice}."
        if len(spare) == 1:
            cause += f" If it is {spare[0]}, set {self.setting(spare[0], field)}."
        elif spare:
            names, option = listed([shown(each.name) for each in spare]), self.reading.prefix
            cause += f" If it is among {names}, set {option}column to 'HEADER={field}'."
        self.findings.fault("missing", cause, name=field)
