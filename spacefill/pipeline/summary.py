"""Say what a load changed."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence

from spacefill.methods.registry import METHODS
from spacefill.published import lead
from spacefill.store.contents import Contents
from spacefill.store.loading import Change


def _gain(change: Change) -> float:
    """The gain on the method's first criterion, as a share of the earlier score."""
    method = METHODS.get(change.question.method)
    name = method.ranking.criteria[0] if method else "maxpro"
    before = change.before.get(name) if change.before else None
    after = change.after[name]
    if not before or before == after or not math.isfinite(before):
        return 0.0
    return float(lead(name, after, before) / abs(before))


def _improved(change: Change) -> bool:
    before, after = change.before, change.after
    if before is None:
        return False
    method = METHODS.get(change.question.method)
    if method is None:
        return bool(before["id"] != after["id"])
    return method.ranking.key(after, "") < method.ranking.key(before, "")


def against(changes: Sequence[Change], reference: Contents) -> list[Change]:
    """The same changes, as they bear on a catalog that may have had answers already."""
    designs, answers = reference.designs_by_id(), reference.answers()

    def judged(change: Change) -> Change:
        theirs = designs.get(answers.get(change.question, ""))
        was_ahead = change.before and _improved(Change(change.question, theirs, change.before))
        return change if theirs is None or was_ahead else change._replace(before=theirs)

    return list(map(judged, changes))


def summarise(changes: Sequence[Change]) -> str:
    new = sum(change.before is None for change in changes)
    gains = defaultdict(list)
    for change in filter(_improved, changes):
        gains[change.question.method].append(_gain(change))
    improved = sum(map(len, gains.values()))
    lines = [
        f"Answers: {new:,} new, {improved:,} improved, {len(changes) - new - improved:,} unchanged."
    ]
    lines += [
        f"  {method}: {len(shares):,} improved, "
        f"by a median {statistics.median(shares):.2%} and up to {max(shares):.2%}"
        for method, shares in sorted(gains.items())
    ]
    return "\n".join(lines)
