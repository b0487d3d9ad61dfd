"""A simulation or a backtest as text for a terminal."""

import textwrap
from collections.abc import Iterable, Mapping

from app.exporting.replay.labels import gain_in_words, par_in_words, replayed_rules, simulated_rules
from app.exporting.writers.terminal import aligned, label
from solver import Backtest, Simulation
from solver.internal import Played, money

_HEADER = ["Profit/day", "90% interval", "Fill rate", "Sold out", "Marked down", "Wasted"]
_ITEMS_SHOWN = 5


def simulation_as_text(result: Simulation) -> str:
    """The answer, the table, and what was assumed."""
    lead = (
        f"On an average day the plan earns {money(result.stated_profit)}. On {result.days:,} "
        f"random days it earns {money(result.standing.profit)} if followed to the letter, and "
        f"{money(result.daily.profit)} if ordered daily."
    )
    assumed = [each.message for each in result.assumptions]
    return _joined([_filled([lead]), _table("Ordering", simulated_rules(result)), _filled(assumed)])


def backtest_as_text(result: Backtest) -> str:
    """The answer, the table, the items that make the difference, and what was assumed."""
    ours, par = result.freshshelf, result.par_level
    gain = ours.profit - par.profit
    lead = (
        f"From {result.start} to {result.end}, freshshelf would have earned {money(ours.profit)} a "
        f"day: {money(abs(gain))} {'more' if gain >= 0 else 'less'} than a par level of "
        f"{par_in_words(result)}."
    ) + " The replay ended early." * (not result.complete)
    pairs = sorted(
        zip(ours.items, par.items, strict=True), key=lambda p: -abs(p[0].profit - p[1].profit)
    )
    rows = [
        [label(one.name or one.id), money(one.profit), money(other.profit)]
        for one, other in pairs[:_ITEMS_SHOWN]
    ]
    return _joined(
        [
            _filled([lead, *gain_in_words(result)]),
            _table("Rule", replayed_rules(result)),
            "\n".join(aligned([["Largest differences", "freshshelf", "Par level"], *rows])),
            _filled([*result.notes, *(each.message for each in result.assumptions)]),
        ]
    )


def _table(title: str, ways: Mapping[str, Played]) -> str:
    rows = [
        [
            name,
            money(way.profit),
            "" if way.low is None or way.high is None else f"{way.low:,.1f} to {way.high:,.1f}",
            *(
                f"{share:.1%}"
                for share in (
                    way.fill_rate,
                    way.sold_out_share,
                    way.markdown_share,
                    way.waste_share,
                )
            ),
        ]
        for name, way in ways.items()
    ]
    return "\n".join(aligned([[title, *_HEADER], *rows]))


def _filled(paragraphs: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(each, 100, subsequent_indent="  ") for each in paragraphs)


def _joined(blocks: list[str]) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"
