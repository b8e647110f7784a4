"""The part of the factors' ranges that an experiment's rules allow."""
