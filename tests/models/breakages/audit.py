"""Statements that break each data test of the topic `audit`."""

BREAKAGES = {
    "link_corrections_only_lower_values": ["update link_corrections set value_after = value_before + 1"],
    "sample_ledger_never_drops_more_than_it_has": ["update sample_ledger set rows_out = rows_in + 1"],
    "rejected_rows_have_a_place_and_a_reason": ["insert into rejected_rows values ('firms', 'a.csv', null, 'why')"],
    "market_match_is_a_share": ["update market_match set unknown_country_share = 0.5"],
    "raw_rows_match_their_files": ["update extract_files set rows_loaded = rows_loaded + 1 where file_id = 1"],
    "customs_find_their_markets": ["delete from intermediate.int_market_trade where country < 'M'"],
    "file_checks_give_shares_and_ratios": ["update file_checks set measure = 2 where check_name = 'missing'"],
    "files_agree": [
        f"update intermediate.int_file_checks set is_alarm = true, {change} where check_name = '{check}'"
        for check, change in {
            "ids in common": "measure = 0",
            "regions in common": "detail = 'that are unknown'",
            "missing": "measure = 1",
            "negative": "scale = -1",
            "units": "scale = 1000",
        }.items()
    ],
}
