"""Starting a study."""

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.ingest.sources import SOURCES
from tradewake.settings import TEMPLATE


def init(study: Study) -> None:
    """Commented settings and a folder for each source. Files that are already there stay."""
    if study.settings.exists():
        raise TradewakeError(
            f"{study.settings} already exists, and was left as it is. Edit it, or choose another folder."
        )
    for source in SOURCES:
        (study.extracts / source).mkdir(parents=True, exist_ok=True)
    study.settings.write_bytes(TEMPLATE.read_bytes())
