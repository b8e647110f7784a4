"""Which runs to make. `planner.py` chooses the route, and each route has a module."""
