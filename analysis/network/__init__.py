"""Huneeus (2020), "Production Network Dynamics and the Propagation of Shocks"."""

from tradewake.analysis.network.facts import NETWORK_FACTS
from tradewake.analysis.network.link_response import LINK_RESPONSE
from tradewake.analysis.network.propagation import PROPAGATION
from tradewake.analysis.network.shock_validity import SHOCK_VALIDITY

ANALYSES = (PROPAGATION, LINK_RESPONSE, SHOCK_VALIDITY, NETWORK_FACTS)
