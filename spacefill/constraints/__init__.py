"""What a user demands of the runs: rules, parsed from their text, and rank correlations."""
