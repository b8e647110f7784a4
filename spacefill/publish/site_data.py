"""The data that the first page loads on demand. It is in scripts: a local page cannot fetch."""

import base64
import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from spacefill.criteria import CRITERIA
from spacefill.publish.answers import Answer
from spacefill.publish.formats import score_text
from spacefill.publish.scoreboard import weak_sources
from spacefill.published import Standing
from spacefill.store import rows
from spacefill.store.codec import encode
from spacefill.store.contents import Contents
from spacefill.store.rows import Row

_DESIGNS_PER_SHARD, _MOST_SHARDS, _LARGEST_IN_A_SHARD = 16, 2_048, 30_000


def shard_count(contents: Contents) -> int:
    return min(1 + len(contents.designs) // _DESIGNS_PER_SHARD, _MOST_SHARDS)


def _script(name: str, data: Any) -> tuple[str, str]:
    text = json.dumps(json.dumps(data, separators=(",", ":")))  # as a string, it is only parsed
    return f"data/{name}.js", f"spacefill.receive({json.dumps(name)},{text});\n"


def _standing(criterion: str, place: Standing) -> str:
    if place.source in weak_sources(criterion):
        return f"{place}, but that source is weak by this criterion"
    return str(place)


def _entry(row: Row, origin: Row, answered: list[str]) -> dict[str, Any]:
    design = rows.to_design(row, origin)
    if isinstance(design.levels, tuple):  # the page shows mixed levels as their points
        row = {**row, **dict(zip(("bits", "packed"), encode(design.points, None), strict=True))}
    return {
        **{key: row[key] for key in ("n", "p", "levels", "bits", "properties")},
        "packed": base64.b64encode(row["packed"]).decode(),
        "scores": [score_text(row, name) for name in CRITERIA],
        "standings": {name: _standing(name, place) for name, place in design.standings.items()},
        "provenance": {
            key: origin[key] if key == "options" else str(value)
            for key, value in design.provenance.items()
            if value not in (None, {})
        },
        "answers": answered,
    }


def scripts(contents: Contents, answers: Sequence[Answer]) -> Iterator[tuple[str, str]]:
    """The name and text of each data file: each method's sizes, and the designs in shards."""
    sizes, answered = defaultdict(list), defaultdict(list)
    for answer in answers:
        n, p, levels, method = answer.question
        sizes[method].append([n, p, levels, int(answer.usual_levels), answer.design["id"]])
        answered[answer.design["id"]].append(method)
    for number, row in enumerate(contents.methods):
        yield _script(f"sizes-{number}", sizes[row["name"]])
    origins = {
        row["design_id"]: row
        for row in sorted(contents.origins, key=rows.origin_order, reverse=True)
    }
    shards: list[dict[str, Any]] = [{} for _ in range(shard_count(contents))]
    for row in contents.designs:
        entry = _entry(row, origins[row["id"]], answered[row["id"]])
        if len(entry["packed"]) > _LARGEST_IN_A_SHARD:  # or its neighbours would be slow to load
            yield _script(f"values-{row['id']}", entry.pop("packed"))
        shards[int(row["id"][:6], 16) % len(shards)][row["id"]] = entry
    for number, shard in enumerate(shards):
        yield _script(f"designs-{number}", shard)
