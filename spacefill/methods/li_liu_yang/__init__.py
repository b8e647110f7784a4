"""Li, Liu and Yang (2021): strong orthogonal arrays, theirs and their baselines."""
