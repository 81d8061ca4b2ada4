"""What a result's note adds: the defaults that decided it, and what its standard errors leave out."""

from collections.abc import Mapping, Sequence

from tradewake.analysis.results.analysis import Estimation
from tradewake.analysis.results.exhibit import Exhibit
from tradewake.analysis.results.notes import with_note
from tradewake.analysis.specifications.fit import columns_of
from tradewake.settings.specification import Specification
from tradewake.settings.venting import SAMPLE_SETTINGS, Venting

WEIGHTS = ("gravity_population", "gravity_distance")
# The starts of the names of instruments that average other regions, by those two elasticities or by other weights.
BY_GRAVITY = ("gravity_iv", "level_iv", "log_gravity", "land_iv", "construction_")
BY_OTHER_WEIGHTS = ("province_iv", "bins_iv", "firm_gravity_iv", "fixed_", "sales_shares_iv")
OWN_SETTINGS = {
    "bins_iv": ["distance_bins"],
    "bin_2": ["distance_bins"],
    "high_auto_share": ["auto_share_above"],
    "has_auto_maker": ["auto_jobs_above"],
    "near_auto": ["auto_share_above", "auto_km"],
}
SHARED_SHOCKS = (
    " Firms in different places share the regions behind a weighted instrument. Clustered intervals ignore that, and "
    "can be far too narrow; the specifications that end in `_shift_share` allow for it."
)
# Beside the tables of regressions.
EXHIBITS_BY_GRAVITY = ("binned", "variance", "within_provinces")
STAGES = ("_ols", "_first_stage", "_reduced_form")


def _defaults(settings: Venting, names: Sequence[str]) -> str:
    return settings.note_on_defaults(*dict.fromkeys([*names, *SAMPLE_SETTINGS]))


def on_specifications(settings: Venting, rows: Sequence[Specification], *, is_clustered: bool = True) -> str:
    """Sentences after a space."""
    columns = [name for given in rows for name in columns_of(given)]
    names = [*(WEIGHTS if any(name.startswith(BY_GRAVITY) for name in columns) else ())]
    names += [setting for name in columns for setting in OWN_SETTINGS.get(name, [])]
    if all(given.marts == ["gravity_flows"] for given in rows) and "status" not in columns:
        return settings.note_on_defaults(*dict.fromkeys(names))  # shipments of all sectors
    shares_shocks = is_clustered and any(name.startswith(BY_GRAVITY + BY_OTHER_WEIGHTS) for name in columns)
    return (SHARED_SHOCKS if shares_shocks else "") + _defaults(settings, names)


def remarked(part: Estimation | Exhibit, settings: Venting, known: Mapping[str, Specification]) -> Estimation | Exhibit:
    """A result from firms' data, with those sentences."""
    if isinstance(part, Estimation):
        name = part.specification.removesuffix("_shift_share")
        name = next(name.removesuffix(end) for end in ("", *STAGES) if name.removesuffix(end) in known)
        remark = on_specifications(settings, [known[name]], is_clustered=not part.is_null_imposed)
        return with_note(part, remark)
    if "specification" in part.table.columns:
        rows = [known[name] for name in part.table["specification"]]
        remark = on_specifications(settings, rows, is_clustered=part.name != "exposure_robust")
    elif part.name in ("gravity_settings", "home_bias"):
        return part
    else:
        remark = _defaults(settings, WEIGHTS if part.name in EXHIBITS_BY_GRAVITY else ())
    return with_note(part, remark)
