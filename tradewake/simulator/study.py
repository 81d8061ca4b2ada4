"""Writes a simulated study. It replaces an earlier simulation, and never anything else."""

import json
import shutil
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from tradewake.core.errors import TradewakeError
from tradewake.core.files import retry_while_locked
from tradewake.core.paths import Study
from tradewake.ingest.extracts import sha256_of
from tradewake.settings import TEMPLATE
from tradewake.simulator import (
    declarations,
    european_files,
    home_files,
    industry_files,
    link_response,
    macro_files,
    products,
    region_files,
    slump,
    technology,
    world_files,
)
from tradewake.simulator.draws import HOME, WINSORIZE, YEARS
from tradewake.simulator.economy import PROPAGATION, draw_economy
from tradewake.simulator.errors import OUTLIER_VALUE
from tradewake.simulator.size import PEERS, Size
from tradewake.simulator.world import World

OF_SALES = ("sales", "sales_exposure_robust", "sales_long", "sales_long_exposure_robust")
WRITERS = (
    ("firm_to_firm", declarations.write_declarations),
    ("customs", home_files.write_customs),
    ("firms", home_files.write_accounts),
    ("deflators", home_files.write_deflators),
    ("exchange_rates", home_files.write_exchange_rates),
    ("sectors", home_files.write_sectors),
    ("comtrade", world_files.write_comtrade),
    ("concordances", world_files.write_concordances),
    ("tariffs", world_files.write_tariffs),
    ("wiod", home_files.write_official_table),
    ("wiod", home_files.write_national_accounts),
    ("wiod", industry_files.write_world_tables),
    ("amadeus", european_files.write_amadeus),
    ("ownership", european_files.write_ownership),
    ("deflators", european_files.write_deflators),
    ("macro", macro_files.write_macro),
    ("products", products.write_products),
    ("financial_dependence", products.write_dependence),
    *region_files.WRITERS,
)
SOURCES = frozenset(source for source, _ in WRITERS)


def _inputs(study: Study) -> list[Path]:
    return [
        path
        for path in (study.settings, study.truth, *sorted(study.extracts.rglob("*")))
        if path.is_file() or path.is_symlink()
    ]


def simulate(
    study: Study,
    size: Size | int,
    seed: int,
    progress: Callable[[str], None] = lambda step: None,
    *,
    world: World | None = None,
    sources: Collection[str] = SOURCES,
) -> None:
    """A number for `size` is that of the firms. The `world` is by default the size's usual one."""
    if unknown := set(sources) - SOURCES:
        raise TradewakeError(f"The simulator writes no `{min(unknown)}`. It has: {', '.join(sorted(SOURCES))}.")
    size = Size(size) if isinstance(size, int) else size
    record = study.work / "simulated"  # the hashes of all that simulations have written here
    ours = {sha256_of(TEMPLATE), *(record.read_text().split() if record.exists() else [])}
    earlier = _inputs(study)
    for path in earlier:
        if path.is_symlink() or sha256_of(path) not in ours:
            raise TradewakeError(
                f"{path} is not simulated, or was edited, and was left as it is. Simulate in another folder."
            )
    if not earlier and study.warehouse.exists():
        raise TradewakeError(f"{study.warehouse} is not simulated, and was left as it is. Simulate in another folder.")

    draft = Study(study.work / "simulating")
    shutil.rmtree(draft.root, ignore_errors=True)
    try:
        _write(draft, size, world or size.usual_world, seed, sources, progress)
    except BaseException:  # such as a full disk, which a large draft should not leave full
        shutil.rmtree(draft.root, ignore_errors=True)
        raise
    written = _inputs(draft)
    record.write_text("\n".join(sorted(ours.union(map(sha256_of, written)))))
    for path in earlier:
        path.unlink()
    for path in reversed(written):  # the settings come last: they are what makes a folder a study
        target = study.root / path.relative_to(draft.root)
        target.parent.mkdir(parents=True, exist_ok=True)
        retry_while_locked(partial(path.replace, target))
    shutil.rmtree(draft.root, ignore_errors=True)


def _write(
    study: Study, size: Size, world: World, seed: int, sources: Collection[str], progress: Callable[[str], None]
) -> None:
    progress("Drawing the economy")
    study.work.mkdir(parents=True)
    economy = draw_economy(size, seed, study.work, world)
    for source, write in WRITERS:
        if source not in sources:
            continue
        progress(f"Writing {source}")
        (study.extracts / source).mkdir(parents=True, exist_ok=True)
        write(study.extracts / source, economy, seed)
    planted = {
        "propagation": [(name, term, value) for name in OF_SALES for term, value in PROPAGATION.items()],
        "link_response": link_response.planted(),
        "productivity": technology.planted_elasticities("firms " if "amadeus" in sources else ""),
        "reallocation": technology.planted_selection(world),
        "spillovers": european_files.planted(),
        "sudden_stops": macro_files.planted(),
        "product_margins": products.PLANTED,
        "venting_out": slump.PLANTED,
    }
    truth = [
        {"analysis": analysis, "specification": specification, "term": term, "value": value}
        for analysis, terms in planted.items()
        for specification, term, value in terms
    ]
    study.truth.write_text(json.dumps(truth, indent=2) + "\n")
    asked = f"--firms {size.firms} --seed {seed}" if size == Size(size.firms) else f"{size} and seed {seed}"
    # Exports are unknown in a partial year of customs.
    first, last = size.calendar[0] + world.partial_first_year, size.calendar[-1] - world.partial_last_year
    periods = f"boom_start = {first}\n" * (first != YEARS[0]) + f"bust_end = {last}\n" * (last != YEARS[-1])
    study.settings.write_text(
        f"# Simulated, with {asked}. No number in this study is real.\n"
        f"# Its world has: {', '.join(world.features) or 'nothing awkward'}.\n"
        f'home = "{HOME}"\ncurrency = "{economy.money.currency}"\n'
        f"base_year = {size.calendar[economy.base]}\nwinsorize = {WINSORIZE}\n"
        f"\n{macro_files.SETTINGS}"
        f"{slump.SETTINGS}peers = {json.dumps(PEERS)}\n{periods}"
        f"\n[links]\noutlier_value = {OUTLIER_VALUE * economy.money.unit:.0f}\n"
        "\n[productivity]\ndraws = 20\n"
    )
