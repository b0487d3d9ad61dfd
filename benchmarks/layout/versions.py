"""POST /solve against another version: python -m benchmarks.layout.versions FOLDER

FOLDER is a checkout, as from `git worktree add`. Both run with this environment's packages.
"""

import json
import sys
from functools import partial
from pathlib import Path

from benchmarks.layout.instances import paper_like
from benchmarks.serving import body_of, serving
from benchmarks.timing import SEEDS, by_turns, compare, heading, machine, row, times


def against_version(checkout: Path) -> None:
    with serving("app", "serve") as ours, serving("app", "serve", checkout=checkout) as other:
        for count, repeats in ((1000, 41), (100_000, 1)):
            pairs = []
            for body in (body_of(paper_like(count, seed)) for seed in SEEDS):
                mine, theirs = (partial(each.post, "/solve", body) for each in (ours, other))
                if count == 1000:
                    assert _decisions(mine().content) == _decisions(theirs().content)
                pairs.append(by_turns(mine, theirs, repeats))
            compare(f"`POST /solve` against the other version, {count:,} items", pairs, 2)
        own, their = (each.megabytes("VmHWM") for each in (ours, other))
        goal = "at least 1.7×" + ("" if their >= 1.7 * own else ", **missed**")
        row(
            "Its peak memory",
            f"{own:.0f} MB",
            f"{their:.0f} MB",
            f"{times(their / own)} less",
            goal,
        )


def _decisions(plan: bytes) -> list[tuple[int, float]]:
    return [(item["facings"], item["order_quantity"]) for item in json.loads(plan)["items"]]


if __name__ == "__main__":
    print(machine())
    heading("Measure", "freshshelf", "The other", "Ratio", "Target")
    against_version(Path(sys.argv[1]))
