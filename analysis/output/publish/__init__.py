"""Stored results as tables and figures for a paper."""

from tradewake.analysis.output.publish.folder import publish

__all__ = ["publish"]
