"""Convert between designs and the rows that store them."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from spacefill.criteria import CRITERIA, Ranking
from spacefill.design import Design, Levels
from spacefill.errors import InvalidDesign
from spacefill.store import codec, schema

Row = Mapping[Any, Any]

_PROVENANCE = [column.name for column in schema.origins.columns][1:]


def options_text(options: Mapping[str, Any]) -> str:
    """A method's options as JSON, in the one form in which they are stored and compared."""
    return json.dumps(
        options,
        sort_keys=True,
        separators=(",", ":"),
        default=lambda value: np.asarray(value).tolist(),
    )


def levels_of(row: Row) -> Levels:
    mixed = row.get("mixed_levels")
    return row["levels"] if mixed is None else tuple(json.loads(mixed))


def design_row(design: Design) -> dict[str, Any]:
    levels = design.levels
    is_mixed = isinstance(levels, tuple)
    bits, packed = codec.encode(design.values, levels)
    return {
        "id": design.id,
        "n": design.n,
        "p": design.p,
        "levels": None if is_mixed else levels,
        "mixed_levels": json.dumps(levels) if is_mixed else None,
        "properties": " ".join(design.properties),
        **dict.fromkeys(CRITERIA),
        **design.scores,
        "bits": bits,
        "packed": packed,
    }


def origin_row(design: Design) -> dict[str, Any]:
    provenance = design.provenance
    row = {"design_id": design.id} | {name: provenance.get(name) for name in _PROVENANCE}
    return row | {"method": design.method, "options": options_text(provenance.get("options", {}))}


def origin_order(origin: Row) -> tuple[str, ...]:
    """A sort key for a design's origins: those with a credit come first, then the earliest."""
    return (
        "" if origin["credit"] else "~",
        origin["date"] or "~",
        *(str(origin[name]) for name in _PROVENANCE),
    )


def to_design(row: Row, origin: Row | None = None) -> Design:
    """The design in a row of `designs`, once its values are known to match its id."""
    try:
        levels = levels_of(row)
        values = codec.decode(row["n"], row["p"], levels, row["bits"], row["packed"])
        provenance = {}
        if origin:
            provenance = {name: origin[name] for name in _PROVENANCE}
            provenance["options"] = dict(json.loads(origin["options"]))
        scores = {name: row[name] for name in CRITERIA if row.get(name) is not None}
        design = Design(values, levels, provenance, tuple(row["properties"].split()), scores)
    except (ValueError, TypeError, AttributeError) as error:
        raise InvalidDesign(f"Design {row['id']} is damaged: {str(error).rstrip('.')}.") from None
    if design.id != row["id"]:
        raise InvalidDesign(f"Design {row['id']} is damaged: its values do not match its id.")
    return design


def criterion_rows() -> list[Row]:
    return [
        {column.name: getattr(criterion, column.name) for column in schema.criteria.columns}
        for criterion in CRITERIA.values()
    ]


def can_rank(method: Row) -> bool:
    """Whether this version knows all criteria of a method, which a later one may have added."""
    return set(method["ranking"].split()) <= CRITERIA.keys()


def to_ranking(method: Row) -> Ranking:
    return Ranking(
        tuple(method["ranking"].split()), method["max_correlation"], bool(method["continuous"])
    )
