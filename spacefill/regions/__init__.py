"""The part of the unit cube that the rules allow, and uniform samples of it."""
