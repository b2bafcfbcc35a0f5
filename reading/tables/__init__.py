"""Tables of stress as people bring them. docs/stress-files.md lists the forms."""
