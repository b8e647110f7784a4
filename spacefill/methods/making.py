"""Only for pickles of release 0.3.0, in which `generate` was here."""

from spacefill.methods.generation import generate

__all__ = ["generate"]
