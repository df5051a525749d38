"""The reproduction's tables and plots, laid out as the paper's are."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import linear_regression

from reports.charts import Axis, Chart, Mark, Series, Tone
from reports.staffing import paper
from reports.staffing.curve import Curve, CurvePoint
from reports.staffing.paper import Experiment
from reports.staffing.search import Level

Curves = Mapping[Experiment, Curve]

TONES: tuple[Tone, ...] = ("accent", "warn", "good")
# Labels closer than this share of both axes would be printed over each other.
LABEL_GAP = 0.06


def tables(curves: Curves) -> str:
    """Return the figures as Markdown."""
    sections = {
        "Table 1: escorts for Adequate / Good": _table_1(curves),
        "Flow against perfect knowledge, over the numbers of escorts both played": _foresight(
            curves
        ),
        "Short notice at Logan A, 155 passengers: mean wait in minutes (missed a day)": _notice(
            curves
        ),
        "Geometry: mean wait in minutes (missed a day)": _geometry(curves),
        "Load at Logan A: escorts needed": _load(curves),
    }
    return "\n".join(f"### {title}\n\n{_markdown(rows)}" for title, rows in sections.items())


def charts(curves: Curves) -> dict[str, Chart]:
    """Return the plots, by the stem of a file name."""
    trade_offs = {f"{name}-{load}": _trade_off(curves, name, load) for name, load in paper.TABLE_1}
    return trade_offs | {
        "short-notice": _notice_chart(curves),
        "geometry": _geometry_chart(curves),
        "load": _load_chart(curves),
    }


def _table_1(curves: Curves) -> Iterator[Sequence[object]]:
    yield "Terminal", "Passengers", "Paper", "Flow", "Send closest"
    for (terminal, load), published in paper.TABLE_1.items():
        ours = [curves[Experiment(terminal, load, policy)] for policy in ("flow", "closest")]
        pairs = [published, *([curve.fewest[level] for level in paper.LEVELS] for curve in ours)]
        yield paper.TERMINALS[terminal], load, *(f"{a or '–'} / {b or '–'}" for a, b in pairs)


def _foresight(curves: Curves) -> Iterator[Sequence[object]]:
    yield "Terminal", "Passengers", "Most extra wait, minutes", "Most extra missed a day"
    for terminal, load in paper.TABLE_1:
        flow = {point.escorts: point for point in curves[Experiment(terminal, load)].points}
        pairs = [(flow[p.escorts], p) for p in curves[Experiment(terminal, load, "oracle")].points]
        wait = max(ours.wait_minutes.mean - best.wait_minutes.mean for ours, best in pairs)
        missed = max(ours.missed.mean - best.missed.mean for ours, best in pairs)
        yield paper.TERMINALS[terminal], load, f"{wait:.2f}", f"{missed:.1f}"


def _notice(curves: Curves) -> Iterator[Sequence[object]]:
    yield "Short notice", *(f"{count} escorts" for count in paper.TABLE_1[paper.LOGAN_HEAVY])
    for share in paper.SHORT_NOTICE_SHARES:
        yield f"{share:.0%}", *map(_cell, curves[paper.at_short_notice(share)].points)


def _geometry(curves: Curves) -> Iterator[Sequence[object]]:
    yield "Passengers", "Escorts", *paper.TERMINALS.values()
    for load, counts in paper.GEOMETRY_LOADS.items():
        found = [curves[paper.on_geometry(terminal, load)].points for terminal in paper.TERMINALS]
        for count, *points in zip(counts, *found, strict=True):
            yield load, count, *map(_cell, points)


def _load(curves: Curves) -> Iterator[Sequence[object]]:
    yield "Level", *paper.LOADS, "Fitted line", "The paper’s line"
    for level in paper.LEVELS:
        needed = _needed(curves, level)
        fits = (linear_regression(paper.LOADS, needed), paper.LOAD_FITS[level])
        yield level.title(), *needed, *(f"{slope:.3f} n {base:+.1f}" for slope, base in fits)


def _needed(curves: Curves, level: Level) -> list[int]:
    return [curves[paper.at_load(load)].fewest[level] or 0 for load in paper.LOADS]


def _cell(point: CurvePoint) -> str:
    return f"{point.wait_minutes.mean:.1f} ({point.missed.mean:.1f})"


def _markdown(rows: Iterable[Sequence[object]]) -> str:
    head, *body = rows
    lines = [head, ["---"] * len(head), *body]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def _trade_off(curves: Curves, terminal: str, load: int) -> Chart:
    oracle, flow, closest = (curves[Experiment(terminal, load, p)].points for p in paper.POLICIES)
    widest = max(point.missed.mean for point in (*flow, *closest)) or 1
    tallest = max(point.wait_minutes.mean for point in (*flow, *closest)) or 1
    labelled: list[Mark] = []

    def marks(points: Sequence[CurvePoint], label: bool) -> Iterator[Mark]:
        for point in points:
            x, y = point.missed.mean, point.wait_minutes.mean
            if label and not any(
                abs(x - other.x) < LABEL_GAP * widest
                and abs(y - (other.y or 0)) < LABEL_GAP * tallest
                for other in labelled
            ):
                labelled.append(Mark(x, y, label=str(point.escorts)))
                yield labelled[-1]
            else:
                yield Mark(x, y)

    name = paper.TERMINALS[terminal]
    return Chart(
        f"Mean wait against passengers missed at {name}, labelled with the number of escorts",
        Axis(f"Missed a day, of {load} at {name}"),
        Axis("Mean wait, minutes"),
        [
            Series(paper.POLICIES["oracle"], list(marks(oracle, False)), "dots", "good"),
            Series(paper.POLICIES["flow"], list(marks(flow, True))),
            Series(paper.POLICIES["closest"], list(marks(closest, True)), tone="warn"),
        ],
        width=480,
        height=320,
    )


def _notice_chart(curves: Curves) -> Chart:
    series = []
    for position, count in enumerate(paper.TABLE_1[paper.LOGAN_HEAVY]):
        waits = {
            share: curves[paper.at_short_notice(share)].points[position].wait_minutes
            for share in paper.SHORT_NOTICE_SHARES
        }
        marks = [Mark(100 * share, mean, (low, high)) for share, (mean, low, high) in waits.items()]
        series.append(Series(f"{count} escorts", marks, tone=TONES[position]))
    x = Axis("Passengers who give five minutes’ notice, %")
    return Chart("Mean wait against short notice", x, Axis("Mean wait, minutes"), series)


def _geometry_chart(curves: Curves) -> Chart:
    cases = [f"{load} / {n}" for load, counts in paper.GEOMETRY_LOADS.items() for n in counts]
    series = []
    for (terminal, name), tone in zip(paper.TERMINALS.items(), TONES, strict=True):
        found = [curves[paper.on_geometry(terminal, load)] for load in paper.GEOMETRY_LOADS]
        waits = [point.wait_minutes.mean for curve in found for point in curve.points]
        marks = [Mark(position, wait, label=f"{wait:.1f}") for position, wait in enumerate(waits)]
        series.append(Series(name, marks, "bars", tone))
    x = Axis("Passengers / escorts", list(enumerate(cases)))
    return Chart("Mean wait on three terminals", x, Axis("Mean wait, minutes"), series)


def _load_chart(curves: Curves) -> Chart:
    series = []
    for level, tone in zip(paper.LEVELS, TONES, strict=False):
        slope, base = paper.LOAD_FITS[level]
        ours = [Mark(*pair) for pair in zip(paper.LOADS, _needed(curves, level), strict=True)]
        theirs = [Mark(load, slope * load + base) for load in (paper.LOADS[0], paper.LOADS[-1])]
        series.append(Series(level.title(), ours, tone=tone))
        series.append(Series(f"{level.title()}, paper", theirs, "dashes", tone))
    x = Axis("Passengers at Logan A", from_zero=False)
    return Chart("Escorts needed against load", x, Axis("Escorts needed"), series)
