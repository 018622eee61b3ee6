"""People's files, to and from plain arrays and mappings."""
