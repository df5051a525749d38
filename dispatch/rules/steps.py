"""Which of an escort's steps may come next. The names are those of the REST routes."""

from dispatch.rules.jobs import JobKind, JobState


def steps_after(
    stage: str,
    job_kind: str,
    job_state: str,
    *,
    has_deadline: bool,
    was_handed_over: bool,
    is_last_leg: bool = True,
) -> list[str]:
    """Return the steps that may follow an assignment's state, the usual one first."""
    match stage:
        case "offered":
            return ["accept", "decline"]
        case "accepted":
            return ["arrived", "decline"]
        case "arrived" if was_handed_over:
            # They cannot be a no-show. If they are gone, a dispatcher must hear of it.
            return ["picked-up", "passenger-declined", "decline"]
        case "arrived":
            return ["picked-up", "no-show", "passenger-declined", "decline"]
        case "serving" if job_state == JobState.ATTENDING:
            return ["boarded", "waived", "passenger-declined"]
        case "serving" if job_kind == JobKind.BOARDING and is_last_leg:
            return ["boarded", "passenger-declined"]
        case "serving":
            return ["delivered", "passenger-declined", *(["waived"] if has_deadline else [])]
    return []
