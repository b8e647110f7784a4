"""Exactly orthogonal Latin hypercubes: constructions from several papers, and a search."""
