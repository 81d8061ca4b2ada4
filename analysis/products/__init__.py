"""Firms' products in a crisis: Benguria, Matsumoto and Saffie (2021)."""

from tradewake.analysis.products.product_margins import PRODUCT_MARGINS

ANALYSES = (PRODUCT_MARGINS,)
