"""Approximating rotations in the gates h, s, sdg, t, tdg, x, y, z, cx and cz."""
