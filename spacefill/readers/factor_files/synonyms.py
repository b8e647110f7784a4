"""The words of a factor file, and the others that people use for them."""

import re

PARAMETERS = ("mean", "sd", "mode", "log_mean", "log_sd")
KEYS = ("type", "low", "high", "values", "value", "step", "weights", *PARAMETERS)

_SYNONYMS = {
    "name": ("factor", "parameter", "variable"),
    "type": ("kind", "scale", "distribution"),
    "low": ("min", "lower", "minimum", "from", "lb", "lo"),
    "high": ("max", "upper", "maximum", "to", "ub", "hi"),
    "values": ("levels", "categories", "choices", "parameters"),
    "sd": ("std", "stdev", "std_dev", "standard_deviation"),
    "mode": ("peak", "most_likely"),
    "log_mean": ("meanlog",),
    "log_sd": ("sdlog",),
    "range": ("linear", "continuous", "float", "real", "date", "dates"),
    "log": ("logarithmic",),
    "integer": ("int",),
    "list": ("category", "categorical"),
    "fixed": ("constant",),
    "norm": ("normal", "gaussian"),
}
_STANDARD = {other: word for word, others in _SYNONYMS.items() for other in others}


def standard_word(word: object) -> str:
    """Our own word for a key or a type, such as "low" for "Lower bound"."""
    text = "_".join(str(word).lower().split())
    text = re.sub(r"^(lower|upper|low|high|min|max)_(bound|limit|value)$", r"\1", text)
    return _STANDARD.get(text, text)
