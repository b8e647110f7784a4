"""Work out what a catalog's designs lack: newer criteria's scores, and new answers' profiles."""

from collections.abc import Iterator

from spacefill import criteria
from spacefill.design import Design
from spacefill.store import rows
from spacefill.store.contents import Contents
from spacefill.store.contest import Question, size_of
from spacefill.store.rows import Row


def with_late_scores(row: Row) -> Row:
    """The design's row, with the scores of any criteria that are newer than the row."""
    lacking = [name for name in criteria.late_criteria(row["n"], row["p"]) if row[name] is None]
    if not lacking:
        return row
    scores = criteria.late_scores(rows.to_design(row).points)
    return {**row, **{name: scores[name] for name in lacking}}


def profile_rows(design: Design) -> list[Row]:
    """The rows of the table `profiles` for a design. A single run has none."""
    if design.n < 2:
        return []
    return [
        {"design_id": design.id, "measure": measure, **point._asdict()}
        for measure in criteria.MEASURES
        for point in criteria.projection_profile(design.points, measure)
    ]


def lacking_profiles(contents: Contents) -> Iterator[Row]:
    """Profiles for the answers that lack them, where the method had a design with profiles."""
    designs, answers = contents.designs_by_id(), contents.answers()
    profiled = {row["design_id"] for row in contents.profiles}
    asked = {
        Question(*size_of(designs[origin["design_id"]]), origin["method"])
        for origin in contents.origins
        if origin["design_id"] in profiled
    }
    due = {answers[question] for question in asked & answers.keys()}
    for design_id in sorted(due - profiled):
        yield from profile_rows(rows.to_design(designs[design_id]))
