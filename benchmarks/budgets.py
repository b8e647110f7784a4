"""Xiao and Xu's comparisons at short budgets, which explain where the full ones reverse them."""

import csv
import statistics

from spacefill import generate
from spacefill._utils.paths import PAPER_TABLES
from spacefill.methods.registry import METHODS

MOST_NEIGHBOURS, FEWEST_NEIGHBOURS = 75 * 7500, 30 * 3000  # rounds times steps, in section 3.1
SWAPS_PER_RUN = 30  # at which our OMLHD is about as good as theirs
SEEDS = range(5)


def printed(table: int) -> list[dict[str, str]]:
    with open(PAPER_TABLES / f"xiao-xu-{table}.csv", newline="") as file:
        return list(csv.DictReader(file))


def mean_scores(row: dict[str, str], method: str, moves: int, **options: object) -> list[float]:
    """The means over the seeds of `min_l1` and of twice `psi_p`."""
    n, p, steps = int(row["n"]), int(row["p"]), moves * (12 if method == "omlhd" else 6)
    effort = steps / METHODS[method].steps_at_effort_1(n, p, n, {})
    found = [generate(n, p, method, effort=effort, seed=seed, **options).scores for seed in SEEDS]
    means = (statistics.mean(scores[name] for scores in found) for name in ("min_l1", "psi_p"))
    return [next(means), 2 * next(means)]


def main() -> None:
    print(f"Table 2, means of {len(SEEDS)} seeds, ours / theirs: min_l1 and twice psi_p")
    for row in printed(2):
        cells = []
        for name, moves in (("MDLE", MOST_NEIGHBOURS), ("OMLHD", SWAPS_PER_RUN * int(row["n"]))):
            distance, psi = mean_scores(row, name.lower(), moves)
            cells.append(f"{name} {distance:.0f} / {row[name]}, {psi:.4f} / {row[f'{name} psi_p']}")
        print(f"{row['n']} x {row['p']}", *cells, sep="; ")

    print("\nThe last five rows of Table 5: min_l1 in one phase, and in two")
    for row in printed(5)[-5:]:
        s = next(s for s in (5, 3, 2) if int(row["n"]) % s == 0)
        cells = [
            f"{moves:,} neighbours "
            + ", ".join(
                f"{mean_scores(row, 'mdle', moves, phases=phases)[0]:.1f}"
                for phases in ([s], [s, 8 if s == 2 else s * s])
            )
            for moves in (FEWEST_NEIGHBOURS, MOST_NEIGHBOURS)
        ]
        theirs = f"theirs {row['One phase']}, {row['Two phases']}"
        print(f"{row['n']} x {row['p']}", *cells, theirs, sep="; ")


if __name__ == "__main__":
    main()
