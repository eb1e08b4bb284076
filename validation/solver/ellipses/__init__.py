"""Elliptical pores on a plane or a lattice, in the unit disc's modes carried to them."""
