"""Statements that break each data test of the topic `network`."""

BREAKAGES = {
    "link_dynamics_are_shares": ["update link_dynamics set survival = 1.1", "update link_dynamics set creation = -1"],
    "market_dynamics_are_shares": ["update market_dynamics set value_creation = 1.1"],
    "source_coverage_is_a_share": ["update source_coverage set share = 1.1"],
    "link_margins_count_partners": ["update link_margins set regions = partners + 1"],
    "link_margin_terms_add_up": ["update link_margin_terms set log_concentration = log_concentration + 0.001"],
    "shock_terms_are_small_or_large": ["update shock_terms set import_small = import_large"],
    "network_shares_are_shares": ["update network_shares set cost_share = 1.1"],
    "foreign_exposure_is_a_share": ["update foreign_exposure set import_share_total = import_share_direct / 2"],
    "links_that_survive_are_not_new": ["update link_dynamics set survival = survival / 2 where firm_id = '100001'"],
    "degrees_add_up_to_the_links": [
        "update firm_degrees set buyers = buyers + 1 where firm_id = '100001'",
        "update firm_degrees set purchases = purchases * 1.001",
    ],
    "flows_add_up_to_the_links": [
        "delete from region_flows where year = 2005",
        "update firm_io_table set value = value * 1.001",
    ],
    "total_exposure_solves_its_equation": ["update intermediate.int_total_exposure set total = direct"],
    "customs_are_converted": [
        f"update customs_rates set {change}; update intermediate.int_venting_firm_years set uses_customs = true"
        for change in (
            "rate = null",
            "basis = 'customs_rate'",
            "basis = 'exchange_rates'; update raw.settings set customs_rate = 2",
        )
    ],
    "exposure_is_measured": ["update intermediate.int_total_exposure set has_converged = false"],
    "market_shocks_are_finite_and_coded": [
        "update market_shocks set shock = 'nan'",
        "update market_shocks set shock = null",
    ],
    "trade_weights_are_shares": ["update trade_weights set weight = -weight"],
    "network_weights_are_shares": ["update network_weights set weight = 1.5"],
    "firm_shocks_coverage_is_a_share": ["update firm_shocks set export_coverage = 1.01"],
    "firm_shocks_need_coverage": ["update firm_shocks set import_coverage = 0"],
    "network_weights_grain": [
        "insert into network_weights from network_weights limit 1",
        "delete from network_weights where firm_id = '100001' and direction = 'upstream'",
        "update network_weights set direction = 'upstream'",
    ],
    "every_weighted_firm_has_shocks": ["delete from firm_shocks where firm_id = '100001' and year = 2005"],
    "firm_shocks_lie_among_market_shocks": [
        "update firm_shocks set export_upstream = 9 where firm_id = '100001' and year = 2005"
    ],
    "every_firm_files": [
        "update filing_years set is_partial = true; update raw.settings set filing = 'auto'",
        "update filing_years set is_partial = false, buyers_report = false, silent_buyers = buyers; "
        "update raw.settings set filing = 'auto'",
    ],
    "trade_has_shocks": [
        "update shock_coverage set share = 0.7",
        "update shock_coverage set share = 0 where year = 2009",
    ],
    "study_shocks_are_known": [
        "insert into raw.shocks (shock, source_table, change, flow) values ('tariff', 'tariffs', 'log', 'import')"
    ],
    "home_is_set": ["update raw.settings set home = null"],
    "base_year_has_data": ["update study_settings set base_year = 1999", "delete from firm_links where year = 2002"],
}
