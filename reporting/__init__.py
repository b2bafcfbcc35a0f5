"""What people read and take away: tables, plots, exports and the report."""
