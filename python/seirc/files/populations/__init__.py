"""Sizes of groups and contact matrices, from files to plain arrays and labels."""
