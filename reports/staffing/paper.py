"""The experiments of Gulotta, Kane and Spann (The UMAP Journal 27.3, 2006). No Django."""

from math import ceil
from typing import NamedTuple

from airports.layouts.starters import starter_document
from dispatch.simulation.day import Layout
from dispatch.simulation.generate import PAPER_SHORT_NOTICE_SHARE
from reports.staffing.curve import CurveSearch
from reports.staffing.search import Level, Policy

TERMINALS = {"line": "Line", "logan": "Logan A", "ohare": "O’Hare 3"}
LEVELS = (Level.ADEQUATE, Level.GOOD)
POLICIES: dict[Policy, str] = {
    "oracle": "Perfect knowledge",
    "flow": "Flow",
    "closest": "Send closest",
}

# The paper's Table 1: the escorts for Adequate and for Good, by terminal and passengers.
TABLE_1 = {
    ("line", 42): (6, 9),
    ("line", 84): (10, 18),
    ("logan", 78): (9, 17),
    ("logan", 155): (15, 31),
    ("ohare", 275): (27, 56),
    ("ohare", 550): (47, 106),
}
# The lines that its Figure 8 fits to escorts against passengers: slope and intercept.
LOAD_FITS = {Level.ADEQUATE: (0.065, 4.79), Level.GOOD: (0.19, 1.89)}

# The experiments on sensitivity play this share of Table 1's days.
SENSITIVITY_DAYS_SHARE = 0.4
LOGAN_HEAVY = ("logan", 155)
SHORT_NOTICE_SHARES = (0.0, 0.25, 0.5, 0.75, 1.0)
# Half to one and a half times Logan's heavy load.
LOADS = (78, 116, 155, 194, 233)
# Passengers, with the escorts that the paper's lines give for Adequate and Good.
GEOMETRY_LOADS = {155: (15, 31), 515: (38, 100)}


class Experiment(NamedTuple):
    terminal: str
    passengers: int
    policy: Policy = "flow"
    short_notice: float = PAPER_SHORT_NOTICE_SHARE
    # Play just these numbers of escorts, and do not look for the fewest.
    counts: tuple[int, ...] = ()

    def search(self, days: int) -> CurveSearch:
        return CurveSearch(
            layout=Layout.model_validate(starter_document(self.terminal)),
            passengers=self.passengers,
            policy=self.policy,
            short_notice=self.short_notice,
            counts=self.counts,
            levels=() if self.counts or self.policy == "oracle" else LEVELS,
            shares=self._shares(),
            days=days if self._in_table_1 else ceil(days * SENSITIVITY_DAYS_SHARE),
        )

    @property
    def _in_table_1(self) -> bool:
        return not self.counts and (self.terminal, self.passengers) in TABLE_1

    def _shares(self) -> tuple[float, ...]:
        """Return only the points that the plots need, to keep the whole run within ten minutes."""
        if not self._in_table_1:
            return 0.45, 0.8
        return (0.3, 0.6) if self.policy == "oracle" else (0.3, 0.45, 0.6, 0.8, 1.0)


def at_short_notice(share: float) -> Experiment:
    return Experiment(*LOGAN_HEAVY, short_notice=share, counts=TABLE_1[LOGAN_HEAVY])


def on_geometry(terminal: str, passengers: int) -> Experiment:
    return Experiment(terminal, passengers, counts=GEOMETRY_LOADS[passengers])


def at_load(passengers: int) -> Experiment:
    return Experiment("logan", passengers)


def experiments() -> list[Experiment]:
    """Return every experiment once, the longest first so that the workers finish together."""
    wanted = [
        *(Experiment(*case, policy) for case in TABLE_1 for policy in POLICIES),
        *map(at_short_notice, SHORT_NOTICE_SHARES),
        *(on_geometry(terminal, load) for load in GEOMETRY_LOADS for terminal in TERMINALS),
        *map(at_load, LOADS),
    ]
    return sorted(dict.fromkeys(wanted), key=lambda experiment: -experiment.passengers)
