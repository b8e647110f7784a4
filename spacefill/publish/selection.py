"""Tables of chosen goals, sizes and criteria, and of one design."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from spacefill._utils.limits import method_name
from spacefill.criteria import CRITERIA, Ranking
from spacefill.design import Design
from spacefill.errors import NotInCatalog, unknown
from spacefill.publish.answers import answers
from spacefill.publish.formats import Cell, Table, score_text
from spacefill.published import SOURCES, Size, best_figure
from spacefill.store.catalog import Catalog
from spacefill.store.contents import Contents
from spacefill.store.rows import Row, to_ranking


def _cells(size: Size, criterion: str, designs: list[Row], with_published: bool) -> list[Cell]:
    """A criterion's cells in one row: each method's score, the published figure and its source."""
    order = Ranking(tuple(name for name in (criterion, f"{criterion}_pairs") if name in CRITERIA))
    figure = best_figure(size, criterion)
    best = min(designs, key=lambda design: order.key(design, ""))
    verdict = figure.judge(best)[0] if figure and best.get(criterion) is not None else None

    def is_best(design: Row) -> bool:
        if design.get(criterion) is None or verdict == "behind":
            return False
        return order.key(design, "") == order.key(best, "")

    cells = [Cell(score_text(design, criterion), is_best(design)) for design in designs]
    if not with_published:
        return cells
    if figure is None:
        return [*cells, Cell(""), Cell("")]
    text = score_text({criterion: figure.value, f"{criterion}_pairs": figure.pairs}, criterion)
    return [*cells, Cell(text, verdict != "beaten"), Cell(SOURCES[figure.source])]


def score_table(
    catalog: Catalog,
    methods: Sequence[str],
    criteria: Sequence[str] = (),
    n: Collection[int] = (),
    p: Collection[int] = (),
    levels: Collection[int] = (),
) -> Table:
    """A table with a row for each size, and for each criterion a column for each method.

    An empty `n` or `p` means all. Empty `criteria` or `levels` mean each method's own.
    """
    contents = Contents.of(catalog)
    known = {row["name"]: row for row in contents.methods}
    methods = list(dict.fromkeys(method_name(name, known) for name in methods))
    criteria = list(
        dict.fromkeys(criteria or (to_ranking(known[name]).criteria[0] for name in methods))
    )
    for name in criteria:
        if name not in CRITERIA:
            raise unknown("criterion", name, CRITERIA)
    by_size: dict[Size, dict[str, Row]] = defaultdict(dict)
    for answer in answers(contents):
        question = answer.question
        has_size = (not n or question.n in n) and (not p or question.p in p)
        has_levels = question.levels in levels if levels else answer.usual_levels
        if question.method in methods and has_size and has_levels:
            by_size[question[:3]][question.method] = answer.design
    if not by_size:
        raise NotInCatalog(f"The catalog has no {' or '.join(methods)} design of those sizes.")
    published = {name: any(best_figure(size, name) for size in by_size) for name in criteria}
    header = ["n", "p", "levels"]
    for name in criteria:
        header += [f"{name}, {method}" if len(methods) > 1 else name for method in methods]
        if published[name]:
            header += [f"{name}, published", "source"]
    rows = []
    for size, designs in sorted(by_size.items()):
        row = [Cell(str(number)) for number in size]
        for name in criteria:
            row += _cells(
                size, name, [designs.get(method, {}) for method in methods], published[name]
            )
        rows.append(row)
    return Table(
        f"The best {', '.join(methods)} designs of spacefill. The best score is in bold.",
        header,
        rows,
    )


def design_table(design: Design) -> Table:
    """A table of a design's values, with a row for each run."""
    credit = design.provenance.get("credit")
    caption = f"{repr(design)[1:-1]}{f', credit: {credit}' if credit else ''}."
    rows = [
        [Cell(str(value)) for value in (run, *values)]
        for run, values in enumerate(design.values.tolist(), 1)
    ]
    return Table(caption, ["run", *(f"x{k + 1}" for k in range(design.p))], rows)
