"""Tables of FE results in, coefficients out."""
