"""Distributions in files: by the parameters that people know, or by SciPy's own."""

import difflib
import inspect
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from scipy import stats

from spacefill._utils.warning import warn
from spacefill.factors import Factor, Log, Range
from spacefill.factors.distributions import Distribution
from spacefill.factors.factor import check_bounds, is_number, shown

# For these, SciPy's `loc` and `scale` are what the textbooks list too.
_LOCATION_AND_SCALE = ("norm", "logistic", "laplace", "cauchy", "gumbel_r", "gumbel_l")


def _check_spread(name: str, value: float) -> None:
    if value <= 0:
        raise ValueError(f"its {name} must be above zero, not {value}")


def _normal(mean: float, sd: float, low: float = -math.inf, high: float = math.inf) -> Factor:
    _check_spread("sd", sd)
    name = f"normal with mean {shown(mean)} and sd {shown(sd)}"
    if math.isinf(low) and math.isinf(high):
        return Distribution(stats.norm(mean, sd), name)
    if low >= high:
        raise ValueError(f"its lower bound, {low}, must be less than its upper bound, {high}")
    law = stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)
    return Distribution(law, f"{name}, cut to {shown(low)} to {shown(high)}")


def _triangular(low: float, mode: float, high: float) -> Factor:
    check_bounds(low, high)
    if not low <= mode <= high:
        raise ValueError(f"its mode, {mode}, must lie between its bounds, {low} and {high}")
    if low == high:
        return Range(low, high)
    law = stats.triang((mode - low) / (high - low), low, high - low)
    return Distribution(law, f"triangular from {shown(low)} to {shown(high)}, mode {shown(mode)}")


def _lognormal_by_logarithm(log_mean: float, log_sd: float) -> Factor:
    _check_spread("log_sd", log_sd)
    name = f"lognormal whose logarithm has mean {shown(log_mean)} and sd {shown(log_sd)}"
    return Distribution(stats.lognorm(log_sd, scale=math.exp(log_mean)), name)


def _lognormal(mean: float, sd: float) -> Factor:
    _check_spread("mean", mean)
    _check_spread("sd", sd)
    log_variance = math.log1p((sd / mean) ** 2)
    law = stats.lognorm(math.sqrt(log_variance), scale=mean * math.exp(-log_variance / 2))
    name = f"lognormal whose values, not their logarithms, have mean {shown(mean)}"
    return Distribution(law, f"{name} and sd {shown(sd)}")


_LOGNORMAL = (_lognormal, _lognormal_by_logarithm)
FAMILIAR: dict[str, tuple[Callable[..., Factor], ...]] = {
    "norm": (_normal,),
    "truncnorm": (_normal,),
    "uniform": (Range,),
    "loguniform": (Log,),
    "triangular": (_triangular,),
    "triang": (_triangular,),
    "lognormal": _LOGNORMAL,
    "lognorm": _LOGNORMAL,
}


def _forms(kind: str) -> str:
    """The sets of parameters that a familiar distribution takes, in words."""

    def form(maker: Callable[..., Factor]) -> str:
        parameters = inspect.signature(maker).parameters.values()
        required = (parameter for parameter in parameters if parameter.default is parameter.empty)
        return ", ".join(parameter.name for parameter in required)

    return "; or ".join(map(form, FAMILIAR[kind]))


def _wrong_parameters(kind: str, given: Collection[str] = ()) -> ValueError:
    instead = f", not {', '.join(given)}" if given else ""
    return ValueError(f"{kind} needs its parameters by name: {_forms(kind)}{instead}")


def familiar_distribution(kind: str, parameters: Mapping[str, Any]) -> Factor:
    """A factor from the parameters that people know, such as a mean and a standard deviation."""
    for name, value in parameters.items():
        if not is_number(value) or math.isnan(value):
            raise ValueError(f"its {name} must be a number, not {value!r}")
    for maker in FAMILIAR[kind]:
        try:
            inspect.signature(maker).bind(**parameters)
        except TypeError:
            continue
        return maker(**parameters)
    raise _wrong_parameters(kind, parameters)


def _family(kind: str) -> Any:
    families = {
        name: family
        for name, family in vars(stats).items()
        if isinstance(family, stats.rv_continuous | stats.rv_discrete)
    }
    if kind in families:
        return families[kind]
    if kind in FAMILIAR:
        raise _wrong_parameters(kind)
    known = ["range", "log", "integer", "values", "fixed", *FAMILIAR, *families]
    nearest = difflib.get_close_matches(kind, known, n=1, cutoff=0.5)  # they are too many to list
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    raise ValueError(f"Unknown type {kind!r}.{hint}")


def _advice(kind: str, arguments: Sequence[Any]) -> str:
    if kind == "uniform" and len(arguments) == 2:
        low, high = map(shown, arguments)
        return f"For {low} to {high}, write {{uniform: {{low: {low}, high: {high}}}}}."
    if kind in FAMILIAR:
        bounds = ", low, high" if kind == "truncnorm" else ""
        return f"To mean something else, name its parameters: {_forms(kind)}{bounds}."
    return "If that is what you mean, give the parameters by those names."


def _may_surprise(kind: str, named: Mapping[str, Any]) -> bool:
    """Whether people would likely mean something else by the same list."""
    if kind in ("truncnorm", "lognorm", "triang", "randint"):
        return True
    return kind not in _LOCATION_AND_SCALE and bool(named.get("loc"))


def scipy_distribution(kind: str, parameters: Any, place: str) -> Factor:
    """A factor from SciPy's own parameters: a list in its order, or a mapping with its names."""
    family = _family(kind)
    shapes = family.shapes.split(", ") if family.shapes else []
    names = [*shapes, "loc"]
    if isinstance(family, stats.rv_continuous):
        names.append("scale")
    is_list = isinstance(parameters, list)
    named = dict(zip(names, parameters, strict=False)) if is_list else parameters
    if not (
        isinstance(named, Mapping)
        and set(shapes) <= named.keys() <= set(names)
        and len(named) == len(parameters) > 0
        and all(map(is_number, named.values()))
    ):
        also = f"; or {_forms(kind)}" if kind in FAMILIAR else ""
        raise ValueError(f"{kind} needs its parameters as numbers: {', '.join(names)}{also}")
    factor = Distribution(family(**named))
    if is_list and factor.checked().varies and _may_surprise(kind, named):
        low, high = (f"{bound:.6g}" for bound in factor.law.support())
        warn(
            f"{place}: the list is read as SciPy reads it, which gives {low} to {high}, by "
            f"{factor.describe()}. {_advice(kind, parameters)}"
        )
    return factor
