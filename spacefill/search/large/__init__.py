"""Latin hypercubes of thousands of runs, in memory linear in their size.

A swap changes two cells for the price of two rows of pairs. A gradient moves every cell for the
price of all pairs, or only of the close ones, and ranks then make the design Latin again.
"""
