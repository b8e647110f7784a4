"""Read the factors of a `Space` from a file. `docs/factors.md` shows the formats."""

from pathlib import Path
from typing import Any

from spacefill.factors import Factor
from spacefill.readers.factor_files.tables import table_factors
from spacefill.readers.factor_files.yaml_files import yaml_factors


def read_factors(
    path: Path, *, sheet: str | None = None, encoding: str | None = None, decimal: str | None = None
) -> tuple[dict[str, Factor], dict[str, Any]]:
    """The factors by name, in the file's order; and any constraints and correlations."""
    if path.suffix.lower() in (".yaml", ".yml", ".json"):
        return yaml_factors(path, encoding)
    return table_factors(path, sheet, encoding, decimal), {}
