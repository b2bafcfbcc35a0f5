"""Study files: the built-in ones, and reading any."""
