"""Draws and screens stored results: `report/`, `publish/` and `release/`. It estimates nothing."""
