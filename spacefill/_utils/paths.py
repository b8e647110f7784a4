"""Where the shipped files lie: inside an installed package, or beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

SHIPPED_CATALOG = _ROOT / "catalog" / "spacefill.sqlite"
VOLUMES = _ROOT / "catalog" / "volumes"  # only in a checkout, whose catalog is joined from them
PUBLISHED_FIGURES = _ROOT / "catalog" / "published.csv"
JOINT_FIGURES = _ROOT / "catalog" / "near-orthogonal.csv"
PAPER_TABLES = _ROOT / "catalog" / "papers"
SNAKEFILE = _ROOT / "Snakefile"
WORKFLOW = _ROOT / "workflow"

SITE_RECORD = ".spacefill-files.json"  # in a published site: the list of its files
