"""The one definition of the config. Unknown keys are refused."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from spacefill._utils.limits import MAX_CATALOG_RUNS, MAX_EFFORT, MAX_FACTORS, MAX_TASKS, whole
from spacefill.errors import build_extra, unknown
from spacefill.files.yaml_text import as_number, load_yaml
from spacefill.methods import registry

with build_extra("The workflow"):
    import pydantic
    from pydantic import BeforeValidator, Field

# By the start of the type of pydantic's error.
_WANTED = {
    "bool": "true or false",
    "dict": "names with their values",
    "finite": "a finite number",
    "float": "a number",
    "greater_than_equal": "at least {ge:,.10g}",
    "greater_than": "above {gt:,.10g}",
    "less_than_equal": "at most {le:,.10g}",
    "literal": "{expected}",
    "model": "keys with their values",
    "path": "a path",
    "string": "text",
    "tuple": "a list",
}


def _check_keys(given: Mapping[Any, Any], known: Collection[str]) -> None:
    for key in given:
        if key not in known:
            raise unknown("key", key, known)


def _numbers(name: str, most: int, least: int = 1) -> Callable[[Any], tuple[int, ...]]:
    """A parser for a number, a range {from, to, step}, or a list of those."""

    def expand(item: Any) -> range:
        if not isinstance(item, Mapping):
            return range(whole(name, item, least, most), item + 1)
        _check_keys(item, ("from", "to", "step"))
        first = whole(f"'from' of {name}", item.get("from"), least, most)
        last = whole(f"'to' of {name}", item.get("to"), first, most)
        return range(first, last + 1, whole("step", item.get("step", 1)))

    def parse(value: Any) -> tuple[int, ...]:
        ranges = [expand(item) for item in (value if isinstance(value, list) else [value])]
        whole(f"The count of values of {name}", sum(map(len, ranges)), most=MAX_TASKS)
        return tuple(dict.fromkeys(number for numbers in ranges for number in numbers))

    return parse


def _method_names(value: Any) -> tuple[str, ...]:
    return tuple(
        registry.find(name).name for name in (value if isinstance(value, list) else [value])
    )


def _factors(value: Any) -> Any:
    return value if value == "full" else _numbers("p", MAX_FACTORS)(value)


def _seeds(value: Any) -> tuple[int, ...]:
    """The seeds, given as a count or listed."""
    if isinstance(value, list | Mapping):
        return _numbers("seed", 2**31, least=0)(value)
    return tuple(range(whole("seeds", value, most=MAX_TASKS)))


def _size(value: Any) -> tuple[int, ...]:
    if not isinstance(value, list) or len(value) not in (2, 3):
        raise ValueError(f"A size is [n, p] or [n, p, levels], not {value!r}.")
    limits = zip(
        ("n", "p", "levels"), value, (MAX_CATALOG_RUNS, MAX_FACTORS, MAX_CATALOG_RUNS), strict=False
    )
    return tuple(whole(name, number, most=most) for name, number, most in limits)


class _Strict(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _suggest_keys(cls, value: Any) -> Any:
        if isinstance(value, Mapping):
            _check_keys(value, cls.model_fields)
        return value


class Grid(_Strict):
    """Each method at each size, with each seed. `docs/workflow.md` explains the keys."""

    methods: Annotated[tuple[str, ...], BeforeValidator(_method_names), Field(min_length=1)]
    n: Annotated[tuple[int, ...], BeforeValidator(_numbers("n", MAX_CATALOG_RUNS))] = ()
    p: Annotated[tuple[int, ...] | Literal["full"], BeforeValidator(_factors)] = ()
    levels: Annotated[tuple[int, ...], BeforeValidator(_numbers("levels", MAX_CATALOG_RUNS))] = ()
    runs_per_factor: Annotated[
        tuple[int, ...], BeforeValidator(_numbers("runs_per_factor", MAX_CATALOG_RUNS))
    ] = ()
    min_runs_per_factor: float = Field(0, ge=0)
    sizes: tuple[Annotated[tuple[int, ...], BeforeValidator(_size)], ...] = ()
    seeds: Annotated[tuple[int, ...], BeforeValidator(_seeds)] = (0,)
    effort: float = Field(1.0, gt=0, le=MAX_EFFORT)
    options: dict[str, Annotated[Any, BeforeValidator(as_number)]] = Field(default_factory=dict)
    start: Literal["best", "neighbours", "larger"] | None = None
    only: Literal["published", "behind"] | None = None
    profiles: bool = False

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        has_runs = bool(self.n or self.runs_per_factor)
        if not self.only and (has_runs != bool(self.p) or not (has_runs or self.sizes)):
            raise ValueError("A grid needs both n and p, or sizes, or only.")
        if self.p == "full" and not self.n:
            raise ValueError("p: full needs n.")
        for method in map(registry.find, self.methods):
            method.resolved(self.options)
            if self.start and not method.is_goal:
                raise ValueError(
                    f"Only a goal can start from the catalog, and {method.name} is a recipe."
                )
        return self


class Config(_Strict):
    grids: tuple[Grid, ...] = Field(min_length=1)
    out: Path = Path("results")
    catalog: Path | None = None
    job_seconds: float = Field(60, gt=0)
    publish: bool = True

    @property
    def is_a_campaign(self) -> bool:
        """Whether it sets out to improve a catalog."""
        is_named = self.catalog is not None and self.catalog.exists()
        return is_named or any(grid.start or grid.only == "behind" for grid in self.grids)


def _in_words(fault: Mapping[str, Any]) -> str:
    """Reword one of pydantic's errors, whose own words are tuples, instances and inputs."""
    kind, details = fault["type"], fault.get("ctx", {})
    if kind == "value_error":
        return str(details["error"])
    if kind in ("missing", "too_short"):
        return "it is missing." if kind == "missing" else "it is empty."
    matches = (words for start, words in _WANTED.items() if kind.startswith(start))
    wanted = next(matches, "something else")
    return f"it must be {wanted.format(**details)}, not {fault['input']!r:.60}."


def parse_config(settings: Any, origin: str = "the config") -> Config:
    if not isinstance(settings, Mapping):
        raise ValueError(f"{origin} must hold keys such as grids.")
    try:
        return Config.model_validate(settings)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        place = ", ".join(
            f"item {part + 1}" if isinstance(part, int) else part for part in first["loc"]
        )
        where = f"{origin}, at {place}" if place else origin
        raise ValueError(f"In {where}: {_in_words(first)}") from None


def read_config(path: Path) -> Config:
    return parse_config(load_yaml(path), str(path))
