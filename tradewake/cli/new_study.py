"""Starting a study."""

from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.core.paths import Study
from tradewake.ingest.sources import SOURCES
from tradewake.settings import TEMPLATE

EXAMPLES = Path(__file__).parent / "examples"


def init(study: Study) -> None:
    """Commented settings, a folder for each source, and an example of each kind of the user's own files.

    Files that are already there stay.
    """
    if study.settings.exists():
        raise TradewakeError(
            f"{study.settings} already exists, and was left as it is. Edit it, or choose another folder."
        )
    for source in SOURCES:
        (study.extracts / source).mkdir(parents=True, exist_ok=True)
    for example in EXAMPLES.rglob("*.example"):
        place = study.root / example.relative_to(EXAMPLES)
        place.parent.mkdir(exist_ok=True)
        if not place.exists():
            place.write_bytes(example.read_bytes())
    study.settings.write_bytes(TEMPLATE.read_bytes())
