"""Wang, Xiao and Xu (2018): large L1 distances from good lattice points."""
