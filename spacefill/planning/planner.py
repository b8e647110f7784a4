"""Choose the route by which a request gets its runs. No other place makes that choice."""

from spacefill.planning import in_box, mixed
from spacefill.planning.request import Plan, PlanRequest


def plan(request: PlanRequest) -> Plan:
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
