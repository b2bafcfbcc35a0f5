"""A user's own 3D part: its solid, its section at the site, and its cracked mesh of tetrahedra."""
