"""Which warnings are routine. Any other code, a new one too, needs a look."""

from collections.abc import Iterable

from solver import PlanWarning

ROUTINE = frozenset(
    {
        # Reading a file
        "account",
        "blank_cells",
        "counted_stock",
        "date_order",
        "filtered_rows",
        "from_totals",
        "column_for_each_date",
        "ids_matched",
        "ids_trimmed",
        "ignored_columns",
        "names_as_ids",
        "renamed_columns",
        "skipped_rows",
        # A history
        "absences",
        "decay_rate_assumed",
        "later_rows",
        "old_rows",
        "sold_out_days",
        "space_elasticity_assumed",
        "closed_days",
        "discounted_sales",
        "replaced",
        "returns",
        "rows_added_up",
    }
)


def split_notes(warnings: Iterable[PlanWarning]) -> tuple[list[PlanWarning], list[PlanWarning]]:
    """Those that need a look, and the routine ones. Each is given once."""
    distinct = {(each.code, each.message): each for each in warnings}.values()
    return (
        [each for each in distinct if each.code not in ROUTINE],
        [each for each in distinct if each.code in ROUTINE],
    )


def pressing_first(warnings: Iterable[PlanWarning]) -> list[PlanWarning]:
    """The warnings, with the routine ones last."""
    pressing, routine = split_notes(warnings)
    return pressing + routine
