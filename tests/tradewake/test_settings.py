import re

import pytest

from tests.support import manual
from tradewake.core.errors import TradewakeError
from tradewake.settings import TEMPLATE, Settings, encoding_warnings, read_settings
from tradewake.settings.registry import SECTIONS


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "tradewake.toml").write_bytes(text.encode(encoding))
        return read_settings(tmp_path / "tradewake.toml")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_editor_will_do(read, encoding):
    settings = read('# Año\r\nhome = "Perú"\r\nbase_year = "2006"\r\n', encoding)
    assert (settings.home, settings.base_year, settings.winsorize) == ("PER", 2006, 0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nwinsorise = 0.1", "line 2: unknown setting `winsorise`. Did you mean `winsorize`?"),
        ("winsorize = 5", "line 1: `winsorize` cannot be 5: input should be less than 0.5"),
        ("winsorize = nan", "`winsorize` cannot be nan"),
        ("winsorize = 0,01", "a point in numbers"),
        ("base_year = 6", "`base_year` cannot be 6"),
        ('home = "CHI"', "three-letter code"),
        ('currency = "CHL"', "this is no currency"),
        ('customs_currency = "dollars"', "this is no currency"),
        ("home = CHL", "line 1, column 8"),
        ("hs_revision = 2008", "1992, 1996"),
        (
            '[[extract]]\nsource = "firms"\nhome = "CHL"',
            "line 3: `home` is a setting of the whole study. Move it above",
        ),
        ('[[extract]]\nsource = "firms"\n[[extract]]\nfiles = "a"', "line 3: this [[extract]] block has no `source`"),
        ('[[extract]]\nsource = "firms"\ncolumn = {}', "line 3: unknown setting `column`. Did you mean `columns`?"),
        ('[[extract]]\nsource = "firms"\nencoding = "ansi!"', "no encoding"),
        ('[[extract]]\nsource = "firms"\nencoding = "hex"', "no encoding"),
        ("[limits]\nrows = 1", "line 2: unknown setting `rows`"),
    ],
)
def test_a_mistake_names_the_line_and_the_remedy(read, text, message):
    with pytest.raises(TradewakeError, match=r"tradewake\.toml.*" + re.escape(message)):
        read(text)


def test_the_template_is_valid_with_and_without_its_comment_marks(read):
    assert read(TEMPLATE.read_text()) == Settings()
    assert read(re.sub(r"(?m)^# (?=\w+ = |\[)", "", TEMPLATE.read_text())).extract[0].drop == {"status": ["void"]}


def test_the_manual_has_every_setting():
    names = {name for section in (Settings, *SECTIONS.values()) for name in section.model_fields} - set(SECTIONS)
    assert [name for name in names if f"| `{name}` |" not in manual()] == []


@pytest.mark.parametrize(("encoding", "warnings"), [("utf-8", 0), ("cp1252", 1)])
def test_a_guessed_code_page_is_warned_of_where_it_shapes_a_setting(read, tmp_path, encoding, warnings):
    settings = read('ignore\u00a0= "año.csv"', encoding)
    assert settings.ignore == ["año.csv"]
    assert len(encoding_warnings(tmp_path / "tradewake.toml", settings)) == warnings
