"""Xiao and Xu (2018): orthogonal arrays, with their levels permuted and expanded."""
