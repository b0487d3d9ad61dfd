"""The display rules written a second time: a checker of positions, and enumeration.

It shares no code with the solver, and does not assume one order of the categories for all shelves.
"""

import itertools
import math

from tests.support.reference import options_of, shelves_of, written

_NOISE = 1e-9


def breaches(problem, plan):
    """The rules that a plan breaks, from its rows' shelf, position, width and category alone."""
    found, patches = set(), {}
    order = problem.get("category_order", [])
    for level, shelf in enumerate(shelves_of(problem)):
        rows = [row for row in plan.items if row.width and row.shelf == shelf["id"]]
        rows.sort(key=lambda row: row.position)
        edges = [0, *(x for row in rows for x in (row.position, row.position + row.width))]
        if any(b < a - _NOISE for a, b in itertools.pairwise([*edges, shelf["width"]])):
            found.add("position")
        if sum(row.width for row in rows) < problem.get("min_fill", 0) * shelf["width"] - _NOISE:
            found.add("min_fill")
        places = [order.index(row.category) for row in rows if row.category in order]
        if places != sorted(places):
            found.add("category_order")
        for row in rows:
            patches.setdefault(row.category, {}).setdefault(level, []).append(row)
    patches.pop(None, None)
    if problem.get("keep_together") and not all(map(_is_one_patch, patches.values())):
        found.add("keep_together")
    return found


def _is_one_patch(levels):
    spans = {
        n: (rows[0].position, rows[-1].position + rows[-1].width) for n, rows in levels.items()
    }
    solid = all(
        math.isclose(right - left, sum(row.width for row in levels[level]))
        for level, (left, right) in spans.items()
    )
    return solid and all(
        lower == upper + 1 and min(a[1], b[1]) - max(a[0], b[0]) > _NOISE
        for (upper, a), (lower, b) in itertools.pairwise(spans.items())
    )


def best_display(problem):
    """The optimum over every plan and every order of the runs on each shelf; None without one."""
    plans = sorted(itertools.product(*options_of(problem)), key=lambda p: -sum(o[3] for o in p))
    return next((sum(o[3] for o in plan) for plan in plans if can_stand(problem, plan)), None)


def can_stand(problem, plan):
    """`plan` has each item's shelf number, exact width, and whether that is a change."""
    if sum(option[2] for option in plan) > problem.get("max_changes", len(plan)):
        return False
    widths = [written(shelf["width"]) for shelf in shelves_of(problem)]
    runs = [{} for _ in widths]
    for item, (level, width, *_) in zip(problem["items"], plan, strict=True):
        if width:
            name = item.get("category") or ("alone", item["id"])
            runs[level][name] = runs[level].get(name, 0) + width
    fill = written(problem.get("min_fill", 0))
    if not all(fill * w <= sum(on.values()) <= w for on, w in zip(runs, widths, strict=True)):
        return False
    if not problem.get("keep_together"):
        return True
    for name in set().union(*runs):
        levels = [level for level, on in enumerate(runs) if name in on]
        if levels[-1] - levels[0] >= len(levels):
            return False
    listed = problem.get("category_order", [])
    orders = [
        [
            order
            for order in itertools.permutations(on)
            if [name for name in order if name in listed] == [name for name in listed if name in on]
        ]
        for on in runs
    ]
    return any(_edges_exist(runs, widths, each) for each in itertools.product(*orders))


def _edges_exist(runs, widths, orders):
    """Bellman-Ford on the left edges: push runs right until all is well or one falls off."""
    pushes, sliver = [], written(1e-6)
    for level, order in enumerate(orders):
        pushes += [((level, a), (level, b), runs[level][a]) for a, b in itertools.pairwise(order)]
        for name, other in itertools.product(order, (level - 1, level + 1)):
            if 0 <= other < len(runs) and name in runs[other]:
                pushes.append(((other, name), (level, name), sliver - runs[level][name]))
    left = {(level, name): 0 for level, on in enumerate(runs) for name in on}
    for _ in range(len(left) + 1):
        before = dict(left)
        for source, target, distance in pushes:
            left[target] = max(left[target], left[source] + distance)
        if left == before:
            return all(x + runs[level][name] <= widths[level] for (level, name), x in left.items())
    return False
