"""Statements that break each data test of the topic `spillovers`."""

BREAKAGES = {
    "supply_chain_proxies_are_null_together": ["update supply_chain_proxies set up_ex = null"],
    "proxies_are_shares": ["update supply_chain_proxies set ex = 1.2", "update supply_chain_proxies set up_im = -0.1"],
    "partners_add_up_to_the_proxies": ["update proxy_variants set up_ex = 0 where variant = 'developing'"],
    "upstreamness_solves_its_equation": [
        "update intermediate.int_upstreamness set upstreamness = upstreamness + 0.001 where stage = 5"
    ],
    "spillover_inputs_are_measured": [
        "update intermediate.int_upstreamness set has_settled = false",
        "update intermediate.int_sample_rows set dropped_by = 'outlier among all'",
        "insert into intermediate.int_sample_outliers values ('a', 2005, false, 'not judged')",
    ],
}
