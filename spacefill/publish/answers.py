"""A catalog's answers, each with its design's scores and its standing."""

from typing import NamedTuple

from spacefill.published import FREE_CRITERIA, Standing, standing
from spacefill.store.contents import Contents
from spacefill.store.contest import Question
from spacefill.store.rows import Row, to_ranking


class Answer(NamedTuple):
    question: Question
    design: Row
    usual_levels: bool
    criterion: str  # what its method ranks by first
    standing: Standing | None  # on that criterion, where a bound or a figure applies


def answers(contents: Contents) -> list[Answer]:
    designs = contents.designs_by_id()
    rankings = {row["name"]: to_ranking(row) for row in contents.methods}
    found = []
    for row, (question, design_id) in zip(contents.best, contents.answers().items(), strict=True):
        design, ranking = designs[design_id], rankings[question.method]
        criterion = ranking.criteria[0]
        # Published figures and bounds are for designs with no limit on correlation.
        has_figures = design["levels"] or criterion in FREE_CRITERIA
        comparable = (
            has_figures and design[criterion] is not None and ranking.max_correlation is None
        )
        place = standing(question[:3], criterion, design) if comparable else None
        found.append(Answer(question, design, bool(row["usual_levels"]), criterion, place))
    return found
