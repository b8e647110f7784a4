"""Searches in which points move freely, or are chosen from a table, and no level is fixed."""
