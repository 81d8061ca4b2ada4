"""Compares the rows of two marts, in whatever order they come."""

import polars as pl
from polars.testing import assert_frame_equal


def difference(expected, found):
    """What differs beyond the ninth digit, or None."""
    if found.columns != expected.columns:
        return f"the columns are {found.columns}"
    exact = [column for column, kind in expected.schema.items() if not kind.is_float()]
    order = [*exact, *(pl.col(column).round_sig_figs(6) for column in expected.columns if column not in exact)]
    try:
        assert_frame_equal(found.cast(expected.schema).sort(order), expected.sort(order), rel_tol=1e-9, abs_tol=1e-9)
    except AssertionError as error:
        return str(error)
    return None


def differing_marts(expected, found, marts):
    """Between two open warehouses."""
    differences = {mart: difference(*(one.sql(f"from {mart}").pl() for one in (expected, found))) for mart in marts}
    return {mart: text for mart, text in differences.items() if text}
