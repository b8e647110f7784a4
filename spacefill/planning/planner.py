"""Choose the route by which a request gets its runs. No other place makes that choice."""

from dataclasses import replace

import numpy as np

from spacefill.constraints.binding import binding_rules
from spacefill.planning import in_box, mixed
from spacefill.planning.request import Plan, PlanRequest
from spacefill.sheets.broken_rules import keeps_rules, nearly_keeps_rules


def _by_its_route(request: PlanRequest) -> Plan:
    space, method = request.space, request.settings.method
    if space.rules or space.correlations:
        # Imported only now, since they need Numba and SciPy, and a stored design does not.
        from spacefill.planning import correlated, in_region

        return correlated.plan(request) if space.correlations else in_region.plan(request)
    if len(request.old):
        return mixed.plan(request)
    if method.takes_any_factor and not request.options and in_box.unsuited_factors(request):
        return in_box.stored_on_few_levels(request) or mixed.plan(request)
    return in_box.stored(request) or in_box.generated(request)


def plan(request: PlanRequest) -> Plan:
    """Find the new runs. Rules that never bind are set aside, as are old runs that break one."""
    request.check()
    space, settings = request.space, request.settings
    if not space.rules:
        return _by_its_route(request)
    request = replace(request, earlier=request.old[nearly_keeps_rules(space, request.old)])
    rules = binding_rules(
        space.factors, space.rules, request.runs, np.random.default_rng(settings.seed)
    )
    if rules or settings.method.goal_on_levels:  # a continuous goal stays with its free search
        found = _by_its_route(replace(request, space=replace(space, rules=rules)))
        if keeps_rules(space, found.points).all():
            return found
    return _by_its_route(request)
