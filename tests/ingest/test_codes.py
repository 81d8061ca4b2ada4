"""Industries' zeros, countries' numbers, rows of totals and percentages."""

import csv

import pytest

from tests.ingest.writers import xlsx
from tests.support import REAL, block, ingest, needs_real_files
from tradewake.core.errors import TradewakeError
from tradewake.ingest.industries import lost_zeros


@pytest.mark.parametrize(
    ("codes", "of_firms", "lost", "doubtful"),
    [
        ("111 141 729 1105", True, "111 141 729", ""),
        ("111 141", True, "111 141", ""),
        ("141 161 251", True, "", ""),
        ("11 72 101 251", True, "11 72", ""),
        ("1 11 25", True, "1", ""),
        ("1.11 10.11", True, "1.11", ""),
        ("1110 10110", True, "1110", ""),
        ("0111 141 1105", True, "", ""),
        ("111 141 251 1105", True, "111", "141"),
        ("1 11 101", False, "1", ""),
        ("A C10 10 25", False, "", ""),
    ],
)
def test_which_industries_lost_a_zero(codes, of_firms, lost, doubtful):
    found = lost_zeros(codes.split(), of_firms=of_firms)
    assert (sorted(found[0]), found[1]) == (sorted(lost.split()), doubtful.split())


def test_zeros_come_back_in_every_source():
    files = {
        "firms/a.csv": "firm_id,year,industry\nA,2010,111\nB,2010,1105\n",
        "amadeus/a.csv": "firm_id,year,industry\nA,2010,111\nB,2010,1105\n",
        "sectors/a.csv": "industry,sector\n111,1\n1105,2\n",
        "deflators/a.csv": "industry,year,value\n111,2010,1\n1105,2010,1\n",
        "financial_dependence/a.csv": "industry,dependence\n111,1\n1105,1\n",
    }
    raw = ingest(files, 'industry_codes = "nace2"')
    for name in files:
        assert raw(f"select industry from raw.{name.split('/')[0]} order by 1") == [("0111",), ("1105",)]
    assert raw.warnings == []
    assert ["set `industry_codes`" in warning for warning in ingest(files).warnings] == [True] * 4


def exports(*countries):
    rows = "".join(f"2010,A,export,090111,{country},1\n" for country in countries)
    return {"customs/a.csv": "year,firm_id,flow,product,country,value\n" + rows}


def countries(raw):
    return [country for (country,) in raw("select country from raw.customs")]


@pytest.mark.parametrize(
    "settings", ["", block("customs", 'values.country = { "249" = "USA", "160" = "CHN" }'), "reject_share = 0.9"]
)
def test_a_countrys_own_numbers_do_not_pass_for_the_uns(settings):
    with pytest.raises(TradewakeError, match=r"own numbers.*158 as TWN.*country_codes"):
        ingest(exports(249, 160, 275, 158), settings)


def test_nor_do_they_where_an_unknown_code_is_an_area():
    rows = "".join(f"A,B{code},50,{code}\n" for code in (249, 160, 275))
    with pytest.raises(TradewakeError, match="own numbers"):
        ingest({"ownership/a.csv": "firm_id,owner_id,stake,owner_country\n" + rows})


def test_the_uns_numbers_raise_no_alarm():
    raw = ingest(exports(842, "032", 251, 999), block("customs", 'values.country = { "999" = "ZZZ" }'))
    assert (countries(raw), raw.warnings) == (["USA", "ARG", "FRA", "ZZZ"], [])
    settings = block("customs", 'values.country = { "1" = "CHL" }', 'country_codes = "UN"')
    assert countries(ingest(exports(1, 32), settings)) == ["CHL", "ARG"]


def test_a_table_of_the_users_decides_and_must_be_complete():
    table = {"../codes.csv": "code;un;name\n063;32;Argentina\n158;152;Chile\n275;250;França\n".encode("cp1252")}
    settings = block("customs", 'country_codes = "codes.csv"')
    assert countries(ingest(exports(63, 158, 275, "Peru") | table, settings)) == ["ARG", "CHL", "FRA", "PER"]
    with pytest.raises(TradewakeError, match=r"586 \(not in `country_codes`\)"):
        ingest(exports(63, 586) | table, settings)
    with pytest.raises(TradewakeError, match="does not exist"):
        ingest(exports(63), settings)


@needs_real_files
def test_brazils_list():
    path = REAL / "codes" / "brazil_PAIS.csv"
    listed = list(csv.DictReader(path.read_bytes().decode("latin-1").splitlines(), delimiter=";"))
    files = exports(*(int(row["CO_PAIS"]) for row in listed)) | {"../PAIS.csv": path}
    read = countries(ingest(files, block("customs", 'country_codes = "PAIS.csv"')))
    assert len(read) > 270 and sum(ours != row["CO_PAIS_ISOA3"] for ours, row in zip(read, listed, strict=True)) < 5
    with pytest.raises(TradewakeError, match="own numbers"):
        ingest(files)


TOTALS = {
    "firms": "firm_id,year,sales\nA,2010,1\nTOTAL,2010,3\nTotal Gas,2010,2\n",
    "regions": "region,jobs\nSomme,1\nTotal Picardie,3\nOise,2\n",
    "firm_variables": "firm_id,assets\nA,1\nInsgesamt,3\nB,2\n",
    "firm_to_firm": "year,month,seller_id,buyer_id,value\n2010,1,A,B,1\n2010,Total,A,B,3\n2010,2,A,B,2\n",
    "customs": "year,firm_id,flow,product,country,value\n"
    "2010,A,X,090111,PE,1\n2010,A,X,090111,Total,3\n2010,A,X,090111,CL,2\n",
    "products": "firm_id,year,product,sales,exports\nA,2010,x,1,0\nA,2010,合计,3,0\nA,2010,y,2,0\n",
    "shipments": "year,origin,destination,value\n2010,N,S,1\n2010 Total,,,3\n2011,N,S,2\n",
    "sector_imports": "sector,year,value\nC,2010,1\nD,2010,2\nTotal general,2010,3\n",
    "ownership": "firm_id,owner_id,stake\nA,B,40\nA,Totale,100\nA,C,60\n",
}


@pytest.mark.parametrize("source", TOTALS)
def test_a_total_is_left_out_counted_and_warned_of(source):
    raw = ingest({f"{source}/a.csv": TOTALS[source]})
    assert raw("select rows_loaded, rows_skipped from raw.files") == [(2, 1)]
    (warning,) = raw.warnings
    assert "taken for a total" in warning


def test_a_firm_called_total_can_be_kept_and_an_index_of_the_total_is():
    files = {"firms/a.csv": TOTALS["firms"], "deflators/a.csv": "industry,year,value\nTotal,2010,1\n"}
    raw = ingest(files, block("firms", "keep_totals = true"))
    assert (raw("select rows_loaded from raw.files"), raw.warnings) == ([(1,), (3,)], [])


def test_a_per_cent_sign_means_what_the_field_does():
    files = {
        "ownership/a.csv": "firm_id;owner_id;stake\nA;B;0,5 %\nA;C;1%\n",
        "regions/a.csv": "region,temp_share\nN,25%\nS,0.5\n",
        "firm_variables/a.csv": "firm_id,temp_share\nA,12.5%\n",
    }
    raw = ingest(files)
    assert raw("select stake from raw.ownership") == [(0.5,), (1,)]
    assert raw("select temp_share from raw.regions") == [(0.25,), (0.5,)]
    assert (raw("select value from raw.firm_variables"), raw.warnings) == ([(0.125,)], [])
    with pytest.raises(TradewakeError, match="Take it out of `scale`"):
        ingest(files, block("ownership", "scale.stake = 100"))


def test_stakes_as_fractions_and_shares_in_per_cent():
    files = {"ownership/a.xlsx": xlsx({"a": [["firm_id", "owner_id", "stake"], ["A", "B", 0.5], ["C", "B", 1]]})}
    with pytest.raises(TradewakeError, match=r"scale = \{ stake = 100 \}"):
        ingest(files)
    assert ingest(files, block("ownership", "scale.stake = 100"))("select stake from raw.ownership") == [(50,), (100,)]
    assert "must be a fraction" in ingest({"regions/a.csv": "region,temp_share\nN,25\n"}).warnings[0]
