"""The shipped datasets, one folder per study."""
