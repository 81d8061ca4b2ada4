"""Castillo-Martinez, "Sudden Stops, Productivity, and the Exchange Rate". Equations are those of its appendix."""
