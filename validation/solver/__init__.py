"""A symmetric Galerkin method for the flux density q on the pores, by brute-force quadrature.

The equation is  (1/2π) ∫ K(|x − y|) q(y) dy + Z q = u  on the pores, where K is the surface's
kernel, Z a pore's own impedance (zero if it absorbs), and u the potential without any pores.
The diffusivity and the sphere's radius are 1, and a cap's radius is a chord.
"""
