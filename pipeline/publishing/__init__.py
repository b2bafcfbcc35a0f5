"""Writing datasets, and verifying them."""
