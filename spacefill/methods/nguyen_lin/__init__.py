"""Nguyen and Lin (2012): orthogonal and near-orthogonal Latin hypercubes."""
