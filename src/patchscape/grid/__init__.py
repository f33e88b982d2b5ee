"""Tools for any grid of cells: rims, neighbours, patch labels, distances, fronts and union-find.

They know nothing of landscapes. Stored recipes depend on the order in which each breaks a tie.
"""
