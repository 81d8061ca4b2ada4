"""Every column of Merlevede and Theodorakopoulos's (2021) tables, as a change to the baseline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tradewake.analysis.estimators import EstimationError
from tradewake.core.errors import did_you_mean

BETWEEN = ("down_im", "up_ex", "up_im", "down_ex")
WITHIN = ("im", "ex")
PROXIES = BETWEEN + WITHIN
OWNERSHIP = ("sub_dom", "sub_for", "shh_dom", "shh_for")


@dataclass(frozen=True)
class Specification:
    """`among` and `group` are SQL, on the columns of `spillover_candidates` and `sector_groups`."""

    title: str  # of its table in the report
    words: str
    among: str = "true"
    group: str | None = None
    proxies: Sequence[str] = PROXIES
    variants: Sequence[str] = ()  # of `proxy_variants`; with several, each term carries its variant's name
    instruments: Sequence[str] = ()  # of `proxy_instruments`
    controls: Sequence[str] = OWNERSHIP
    sample: str = "in_sample"
    options: Mapping[str, Any] = field(default_factory=dict)  # of the estimator


ASSUMPTIONS, WEIGHTS = "Other assumptions (table 2)", "Other proxies (tables 2 and D.4)"
ERRORS, EXTERNAL = "Other samples and standard errors (table D.4)", "External instruments (table 4)"
SUBSETS, GROUPS = "Fewer proxies (table D.3)", "Groups of firms (tables 5, 6 and D.4)"
SPLITS, REGIONS = "Parts of the sample (tables D.4 and D.5)", "Regions and partners (tables 6 and D.6)"

_GROUPS = {
    "domestic": ("not (sub_for or shh_for)", "firms with no foreign subsidiary or shareholder"),
    "downstream": ("is_downstream", "downstream sectors"),
    "low_tech": ("is_low_tech", "low-tech sectors"),
    "labour_intensive": ("is_labour_intensive", "labour-intensive sectors"),
    "downstream_low_tech": ("is_downstream and is_low_tech", "downstream, low-tech sectors"),
    "downstream_labour_intensive": ("is_downstream and is_labour_intensive", "downstream, labour-intensive sectors"),
    "small": ("is_small", "small firms"),
    "ceec": ("is_ceec", "Central and Eastern Europe"),
}
_PARTS = {name: _GROUPS[name] for name in _GROUPS if name != "ceec"} | {
    "foreign": ("sub_for or shh_for", "firms with a foreign subsidiary or shareholder"),
    "upstream": ("not is_downstream", "upstream sectors"),
    "high_tech": ("not is_low_tech", "high-tech sectors"),
    "capital_intensive": ("not is_labour_intensive", "capital-intensive sectors"),
    "downstream_high_tech": ("is_downstream and not is_low_tech", "downstream, high-tech sectors"),
    "downstream_capital_intensive": ("is_downstream and not is_labour_intensive", "downstream, capital-intensive ones"),
    "large": ("not is_small", "medium and large firms"),
}
_CONTROLS = {"domestic": ("sub_dom", "shh_dom"), "foreign": ("sub_for", "shh_for")}
_REGIONS = {"ceec": ("is_ceec", "Central and Eastern Europe"), "wec": ("not is_ceec", "the other countries")}

SPECIFICATIONS = {
    "baseline": Specification("The baseline (table 2)", ""),
    "country_year": Specification(
        ASSUMPTIONS, "With country-year fixed effects.", options={"effects": ["country_year"]}
    ),
    "industry_year": Specification(
        ASSUMPTIONS, "With industry-year fixed effects.", options={"effects": ["industry_year"]}
    ),
    "flexible_labour": Specification(
        ASSUMPTIONS, "Labour's instruments are a year older.", options={"flexible_labour": True}
    ),
    "ces": Specification(
        ASSUMPTIONS, "With CES demand and a markup for each year.", options={"industry_output": "log_sector_sales"}
    ),
    **{
        name: Specification(WEIGHTS, words, variants=[name])
        for name, words in {
            "fixed_weights": "Weights stay at those of one year.",
            "fixed_direct_weights": "The weights of down_im and up_ex stay at those of one year.",
            "diagonal": "An industry's trade with itself is in the sums.",
            "broad": "down_im and up_ex weigh the partners' overall intensities.",
        }.items()
    },
    "external": Specification(EXTERNAL, "Trade elsewhere instruments the proxies.", instruments=["iv1", "iv2"]),
    "external_no_usa": Specification(
        EXTERNAL, "Trade elsewhere, but for the USA's, instruments them.", instruments=["iv1_no_usa", "iv2_no_usa"]
    ),
    "between": Specification(SUBSETS, "Without the industry's own trade.", proxies=BETWEEN),
    **{f"{p}_and_own": Specification(SUBSETS, "One proxy, and own trade.", proxies=(p, *WITHIN)) for p in BETWEEN},
    **{f"{p}_alone": Specification(SUBSETS, "One proxy.", proxies=(p,)) for p in BETWEEN},
    "lenient_bacon": Specification(ERRORS, "Fewer outliers are dropped.", sample="in_lenient_sample"),
    "draws_499": Specification(ERRORS, "With 499 draws.", options={"draws": 499}),
    **{
        f"cluster_{level}": Specification(
            ERRORS, f"The bootstrap draws each {level} whole.", options={"cluster": level}
        )
        for level in ("industry", "country", "firm")
    },
    **{f"by_{name}": Specification(GROUPS, f"D is 1 for {who}.", group=sql) for name, (sql, who) in _GROUPS.items()},
    **{
        f"only_{name}": Specification(SPLITS, f"Only {who}.", among=sql, controls=_CONTROLS.get(name, OWNERSHIP))
        for name, (sql, who) in _PARTS.items()
    },
    **{
        f"{name}_partners": Specification(
            REGIONS, f"In {where}, with trade split by partner.", among=sql, variants=["developed", "developing"]
        )
        for name, (sql, where) in _REGIONS.items()
    },
    **{
        f"{name}_by_low_tech": Specification(
            REGIONS, f"In {where}; D is 1 for low-tech sectors.", among=sql, group="is_low_tech"
        )
        for name, (sql, where) in _REGIONS.items()
    },
}


def chosen(names: Sequence[str]) -> dict[str, Specification]:
    for name in names:
        if name != "all" and name not in SPECIFICATIONS:
            raise EstimationError(
                f"`specifications` under [spillovers] has no `{name}`.{did_you_mean(name, SPECIFICATIONS)} "
                f"There are: all, {', '.join(SPECIFICATIONS)}."
            )
    return SPECIFICATIONS if "all" in names else {name: SPECIFICATIONS[name] for name in names}
