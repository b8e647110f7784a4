"""The rows of a catalog, or of results on their way into one."""

from dataclasses import dataclass, field
from typing import Self

from spacefill.design import Design
from spacefill.store import rows, schema
from spacefill.store.catalog import Catalog, read_tables
from spacefill.store.contest import Contest, Question, Size, contests
from spacefill.store.rows import Row

TABLES = (schema.designs, schema.origins, schema.best, schema.profiles, schema.methods)


@dataclass
class Contents:
    """A list of rows for each of a catalog's tables."""

    designs: list[Row] = field(default_factory=list)
    origins: list[Row] = field(default_factory=list)
    best: list[Row] = field(default_factory=list)
    profiles: list[Row] = field(default_factory=list)
    methods: list[Row] = field(default_factory=list)

    @classmethod
    def of(cls, catalog: Catalog) -> Self:
        return cls(*read_tables(catalog, *TABLES))

    def add(self, design: Design) -> None:
        self.designs.append(rows.design_row(design))
        self.origins.append(rows.origin_row(design))

    def __add__(self, other: "Contents") -> "Contents":
        return Contents(
            *(
                ours + theirs
                for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
            )
        )

    def designs_by_id(self) -> dict[str, Row]:
        return {row["id"]: row for row in self.designs}

    def answers(self) -> dict[Question, str]:
        """The id of the design that the table `best` gives for each question."""
        return {
            Question(*(row[name] for name in Question._fields)): row["design_id"]
            for row in self.best
        }

    def due_answers(self) -> dict[Question, str]:
        """The answers that the table `best` should give, worked out from the designs."""
        methods = {row["name"]: row for row in self.methods if rows.can_rank(row)}
        # A method that this version cannot rank by keeps its first answer.
        unjudged = Contents(best=[row for row in self.best[::-1] if row["method"] not in methods])
        return unjudged.answers() | {
            Question(*size, method): design_id
            for size, contest in self.contests().items()
            for method, design_id in contest.answers(methods).items()
        }

    def contests(self) -> dict[Size, Contest]:
        return contests(self.designs, self.origins, self.answers())
