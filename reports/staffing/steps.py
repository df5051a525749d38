"""A study's work as JSON in and JSON out, so that any process can do it. No Django."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reports.staffing.curve import CurveSearch
from reports.staffing.proposal import ProposalSearch
from reports.staffing.search import OnProgress, Search
from reports.staffing.what_if import WhatIfSearch

Json = dict[str, Any]

SEARCHES: Mapping[str, type[Search]] = {
    "curve": CurveSearch,
    "roster": ProposalSearch,
    "what_if": WhatIfSearch,
}


class NextRound(NamedTuple):
    """More trials to run, or else the findings."""

    trials: list[Json]
    findings: Json | None


def next_round(
    kind: str, stored: Json, rows: Sequence[Sequence[Json]], progress: OnProgress
) -> NextRound:
    search = SEARCHES[kind].model_validate(stored)
    done = [
        (search.trial_type.model_validate(trial), search.result_type.model_validate(result))
        for trial, result in rows
    ]
    if trials := search.next_round(done):
        return NextRound([trial.as_json() for trial in trials], None)
    return NextRound([], search.findings(done).model_dump(mode="json"))


def run_trial(kind: str, stored: Json, trial: Json, progress: OnProgress) -> Json:
    search = SEARCHES[kind].model_validate(stored)
    return search.run(search.trial_type.model_validate(trial), progress).as_json()
