"""Running the escort and shift importers, and seeing the roster that they leave."""

from airports.files import Reading, importers, run


def bring(airport, kind, content, **answers):
    """Import a file. `codes={"E": "6-14"}` answers what codes mean."""
    answers |= {f"code:{code}": text for code, text in answers.pop("codes", {}).items()}
    content = content.encode() if isinstance(content, str) else content
    reading = Reading(airport, content, answers=answers)
    return reading, run.apply(importers()[kind], reading)


def rostered(airport):
    """Return each shift as `Ada Example 06-01 06:00 to 06-01 14:00`, by the airport's clock."""
    return sorted(
        f"{shift.escort or 'open'} {shift.starts_at.astimezone(airport.zone):%m-%d %H:%M}"
        f" to {shift.ends_at.astimezone(airport.zone):%m-%d %H:%M}"
        for shift in airport.shifts.all()
    )
