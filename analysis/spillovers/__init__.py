"""Productivity spillovers along supply chains: Merlevede and Theodorakopoulos (2021)."""

from tradewake.analysis.spillovers.productivity import PRODUCTIVITY
from tradewake.analysis.spillovers.proxy_facts import PROXY_FACTS
from tradewake.analysis.spillovers.spillovers import SPILLOVERS

ANALYSES = (PRODUCTIVITY, SPILLOVERS, PROXY_FACTS)
