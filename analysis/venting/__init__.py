"""Almunia, Antràs, Lopez-Rodriguez and Morales, "Venting Out"."""

from tradewake.analysis.venting.venting_out import VENTING_OUT

ANALYSES = (VENTING_OUT,)
