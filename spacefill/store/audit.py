"""Recheck a catalog: every hash, claim, score and answer."""

import random
from collections.abc import Iterator

from spacefill.errors import InvalidDesign
from spacefill.store import gate, rows
from spacefill.store.contents import Contents
from spacefill.store.loading import MethodFacts


def _value_faults(contents: Contents, sample: int | None, seed: int, workers: int) -> Iterator[str]:
    designs = []
    for row in contents.designs:
        try:
            designs.append(rows.to_design(row))
        except InvalidDesign as fault:
            yield str(fault)
    if sample is not None and sample < len(designs):
        designs = random.Random(seed).sample(designs, sample)
    for verdict in gate.judge_all(designs, workers):
        if isinstance(verdict, InvalidDesign):
            yield str(verdict)


def _origin_faults(contents: Contents, facts: MethodFacts) -> Iterator[str]:
    by_id = contents.designs_by_id()
    for design_id in sorted(by_id.keys() - {origin["design_id"] for origin in contents.origins}):
        yield f"Design {design_id} has no provenance."
    for origin in contents.origins:
        design = by_id.get(origin["design_id"])
        if design is None:
            yield f"Design {origin['design_id']} has provenance, but is missing."
            continue
        try:
            promised = facts.claims(design, origin)
        except InvalidDesign as fault:
            yield str(fault)
            continue
        missing = ", ".join(sorted(promised - set(str(design["properties"]).split())))
        if missing:
            yield f"Design {design['id']} lacks what {origin['method']} promises: {missing}."


def _profile_faults(contents: Contents) -> Iterator[str]:
    profiled = {row["design_id"] for row in contents.profiles}
    for design_id in sorted(profiled - contents.designs_by_id().keys()):
        yield f"Design {design_id} has profiles, but is missing."


def _answer_faults(contents: Contents) -> Iterator[str]:
    stated, due = contents.answers(), contents.due_answers()
    for question in sorted(stated.keys() | due.keys()):
        if stated.get(question) != due.get(question):
            n, p, levels, method = question
            yield (
                f"The best pointer for {method} at {n} x {p} with {levels} levels is "
                f"{stated.get(question, 'missing')}, but should be {due.get(question, 'absent')}."
            )


def design_faults(
    contents: Contents,
    facts: MethodFacts,
    sample: int | None = None,
    seed: int = 0,
    workers: int = 1,
) -> list[str]:
    """What is wrong with the designs themselves, whether or not they answer anything."""
    return [
        *_value_faults(contents, sample, seed, workers),
        *_origin_faults(contents, facts),
        *_profile_faults(contents),
    ]


def faults(
    contents: Contents,
    facts: MethodFacts,
    sample: int | None = None,
    seed: int = 0,
    workers: int = 1,
) -> list[str]:
    """All that is wrong with a catalog. With `sample`, only that many designs are rescored."""
    found = design_faults(contents, facts, sample, seed, workers)
    try:
        return found + list(_answer_faults(contents))
    except (TypeError, ValueError, KeyError):
        return [
            *found,
            "The answers cannot be checked, since some sizes or scores are not numbers.",
        ]
