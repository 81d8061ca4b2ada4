"""Brings the tables that a study's [[shock]] blocks name into `raw.shocks` and `raw.shock_values`."""
