"""A mart as a file for another program."""
