"""Sudden stops and exchange-rate regimes, across countries: Castillo-Martinez."""

from tradewake.analysis.sudden_stops.event_study import SUDDEN_STOPS

ANALYSES = (SUDDEN_STOPS,)
