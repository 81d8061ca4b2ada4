"""A study's [[shock]] blocks as terms of its specifications, and their exposure-robust standard errors."""
