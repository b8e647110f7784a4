"""Run sheets and arrays: from real units to the unit cube and back, and their scores."""
