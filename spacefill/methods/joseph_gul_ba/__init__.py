"""Joseph, Gul and Ba (2015): maximum projection designs."""
