"""Turn the planner's runs into a run sheet, with a record of how they were made."""

import numpy as np
import pandas as pd

from spacefill._utils.arrays import Floats
from spacefill._utils.progress import say
from spacefill._utils.warning import warn
from spacefill.definition import SpaceDefinition
from spacefill.design import Design
from spacefill.factors.scaling import warn_of_repeats
from spacefill.planning import planner
from spacefill.planning.from_candidates import EligibleRows
from spacefill.planning.request import PlanRequest
from spacefill.planning.settings import Settings
from spacefill.sheets import frames
from spacefill.sheets.mixtures import warn_of_unstated_mixture
from spacefill.version import VERSION


def _record_provenance(
    sheet: pd.DataFrame,
    runs_in_words: str,
    space: SpaceDefinition,
    settings: Settings,
    stored: Design | None = None,
) -> None:
    """In the sheet's `attrs`, and on standard error."""
    # With one run or one factor, the catalog answers with a design that it does not hold.
    design_id = stored.id if stored and min(stored.n, stored.p) > 1 else None
    sheet.attrs |= {
        "source": "catalog" if stored else "search",
        "method": settings.method.name,
        "id": design_id,
        "seed": settings.seed,
        "effort": None if stored else settings.effort,
        "version": VERSION,
        "factors": {str(name): factor.describe() for name, factor in space.factors.items()},
    }
    if space.rules:
        sheet.attrs["constraints"] = [rule.title.strip('"') for rule in space.rules]
    if not settings.quiet:
        found = f"the stored design {design_id}" if design_id else "all such designs are alike"
        source = found if stored else settings
        say(f"{runs_in_words}, by {settings.method.name}: {source}.\n{space}")


def _warn_of_unused_categories(space: SpaceDefinition, sheet: pd.DataFrame) -> None:
    for name, factor in space.varying.items():
        count = factor.axis.size or 0
        if not factor.axis.ordered and (used := sheet[name].nunique()) < count:
            warn(f"With {len(sheet)} runs, {name!r} takes only {used} of its {count} values.")


def planned_sheet(request: PlanRequest) -> pd.DataFrame:
    space, settings, plan = request.space, request.settings, planner.plan(request)
    sheet = frames.sheet_of(space.factors, plan.columns, request.runs)
    _record_provenance(sheet, f"{request.runs} runs", space, settings, plan.stored)
    if plan.stored and settings.seed and request.placement != "jitter" and not settings.quiet:
        say("The seed changes nothing in a stored design. For replicates, use jitter.")
    warn_of_repeats(sheet)
    _warn_of_unused_categories(space, sheet)
    return sheet


def extended_sheet(request: PlanRequest, old_sheet: pd.DataFrame) -> tuple[pd.DataFrame, Floats]:
    """The sheet of the request's earlier runs with the new ones below it, and all their points."""
    space, plan = request.space, planner.plan(request)
    warn_of_unstated_mixture(space, request.old, plan.points)
    new_sheet = frames.sheet_of(space.factors, plan.columns, request.runs)
    sheet = frames.appended(space.factors, old_sheet, new_sheet)
    sheet.attrs = dict(old_sheet.attrs)
    runs_in_words = f"{request.runs} runs after the {len(old_sheet)} given"
    _record_provenance(sheet, runs_in_words, space, request.settings)
    points = np.vstack([request.old, plan.points])
    warn_of_repeats(pd.DataFrame(points))
    return sheet, points


def selected_sheet(request: PlanRequest, eligible: EligibleRows) -> pd.DataFrame:
    space, settings, chosen = request.space, request.settings, eligible.best(request)
    if space.correlations:
        warn("select does not steer the correlations.")
    sheet = chosen.table.copy()
    runs_in_words = f"{request.runs} of {len(eligible.table):,} eligible rows"
    _record_provenance(sheet, runs_in_words, space, settings)
    if eligible.notes and not settings.quiet:
        say("\n".join(eligible.notes))
    warn_of_repeats(pd.DataFrame(np.vstack([np.unique(request.old, axis=0), chosen.points])))
    return sheet
