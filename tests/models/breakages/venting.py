"""Statements that break each data test of the topic `venting`."""

BREAKAGES = {
    "regions_are_matched": [
        "update intermediate.int_venting_firm_years set region = null where sector = '10'",
        "update intermediate.int_venting_firm_years set left_out = 'exports are unknown'",
        "update intermediate.int_regions set has_place = false",
        "insert into raw.regions select * replace (vehicles + 1 as vehicles) from raw.regions",
    ],
    "venting_inputs_are_sound": [
        "update intermediate.int_region_rows set year = 2050",
        "insert into raw.sector_imports select * replace (sector || '1' as sector) from raw.sector_imports",
    ],
    "boom_bust_means_add_up": ["update boom_bust_means set exports = exports + 1"],
}
