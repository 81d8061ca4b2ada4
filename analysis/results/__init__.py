"""Estimates, tables, the firms behind them, and their store in `results/`."""
