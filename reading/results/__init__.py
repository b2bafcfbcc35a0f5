"""The stress at a site of a 3D result. docs/results.md lists the formats."""
