"""Entry, exit and productivity growth among one country's firms in a crisis: Castillo-Martinez."""

from tradewake.analysis.reallocation.productivity import REALLOCATION

ANALYSES = (REALLOCATION,)
