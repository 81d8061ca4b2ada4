"""What the reader of exchange rates refuses. tests/models/test_currencies.py has what it makes of the rest."""

import pytest

from tests.support import ingest
from tradewake.core.errors import TradewakeError


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("currency,year,per_usd\nChilean peso,2002,689\n", "not a currency's three-letter code"),
        ("Local currency per US$\nCountry,Acronym,_2000\nJapan,JPN,108\n", "this title says the opposite"),
    ],
)
def test_a_rate_that_could_be_misread_is_refused(text, message):
    with pytest.raises(TradewakeError, match=message):
        ingest({"exchange_rates/a.csv": text})
