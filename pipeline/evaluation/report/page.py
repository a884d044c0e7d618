"""An evaluation as one HTML page that needs no other file and no network."""

from collections.abc import Sequence
from importlib.resources import files

from ...notices import Code, Terms, python_terms, worded
from ...plots.curves import (
    Series,
    calibration_curves,
    cmc_curves,
    det_curves,
    rejection_curves,
    score_histogram,
)
from .. import summary, thresholds
from ..doubts import label_doubts
from ..measurements import Measurements
from ..thresholds import rejection_curve
from . import tables
from .decisions import Decisions
from .markup import figure, text

_TERMS = {
    "Genuine pair, impostor pair": "Two prints of one finger; two prints of different fingers.",
    "Threshold": "The score from which a pair is accepted; of distances, up to which it is.",
    "FMR": "The false match rate: the share of impostor pairs that are accepted.",
    "FNMR": "The false non-match rate: the share of genuine pairs that are rejected.",
    "EER": "The equal error rate: FMR and FNMR at the threshold at which they are equal.",
    "FMR100, FMR1000, ZeroFMR": "The lowest FNMR with an FMR of at most 1%, 0.1% and 0.",
    "ZeroFNMR": "The lowest FMR with an FNMR of 0.",
    "FTE": "Failures to enrol: files that gave no template. Their pairs get the worst score.",
    "DET curve": "The detection error trade-off: FNMR against FMR. Nearer the corner is better.",
    "Nominal FMR": "What a score of ridgematch stands for: 1 in 100 at 20, 1 in 10,000 at 40.",
    "Too few pairs": "It takes 3 / FMR impostor pairs to show that an FMR is kept.",
    "p": "The chance of so clear a difference between two systems that are equally good.",
}
_DET = "DET curves. A rate of zero lies on the edge, and the dotted line marks the EER."
_CMC = "CMC curves: the share of probes whose finger is among the best so many."
_CALIBRATION = "Nominal and observed FMR. A line ends at its highest impostor."
_REJECTION = "The mates that are still missed when the prints of the lowest quality are rejected."
_PRIVACY = "<p class=notice>This page shows fingerprints, which are personal data.</p>"


def report_html(
    results: Sequence[Measurements], prints: bool, fmr: float, terms: Terms = python_terms
) -> bytes:
    """The page. Fingerprints are personal data, so without `prints` it shows none."""
    thresholds.check_rate(fmr)
    prints = prints and any(result.run.inspections for result in results)
    style, series = (files(__package__) / "report.css").read_text("utf-8"), _series(results, fmr)
    sections = (
        _section(result, own, Decisions(result, prints, terms), fmr, terms)
        for result, own in zip(results, series, strict=True)
    )
    page = f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ridgematch evaluation</title>
<style>{style}</style>
<h1>ridgematch evaluation</h1>
{_PRIVACY if prints else ""}
<h2>Error rates</h2>
{_rates(results)}
{_charts(series)}
<h2>What was measured</h2>
{tables.plain_table(summary.counts_table(results))}
<p>{text(" ".join(summary.groupings(results)))}</p>
{_paper(results)}
{_calibration(results)}
{"".join(sections)}
<h2>Terms</h2>
<dl>{"".join(f"<dt>{term}</dt><dd>{meaning}</dd>" for term, meaning in _TERMS.items())}</dl>
</html>
"""
    return page.encode()


def summary_html(results: Sequence[Measurements]) -> str:
    """Show a notebook the rates, the curves and a single system's thresholds, but no print."""
    curves = figure(det_curves(_series(results, thresholds.WANTED_FMR)), _DET)
    choice = "" if results[1:] else tables.advice(results[0], thresholds.WANTED_FMR)
    rates = tables.plain_table(summary.summary_table(results)) + _verdicts(results)
    return f'{rates}{choice}<div style="max-width: 30rem">{curves}</div>'


def _series(results: Sequence[Measurements], wanted: float) -> list[Series]:
    return [
        Series(
            title,
            result.scores[result.genuine],
            result.scores[~result.genuine],
            result.det,
            result.cmc or (),
            [
                (thresholds.written(one.threshold), one.fmr, one.fnmr)
                for one in thresholds.points_of(result, wanted)
            ],
            rejection_curve(result, thresholds.deciding(result, wanted).threshold),
            result.run.is_nominal,
        )
        for title, result in zip(summary.titles(results), results, strict=True)
    ]


def _rates(results: Sequence[Measurements]) -> str:
    has_fingers = all(len(result.run.fingers) for result in results)
    unit = "fingers" if has_fingers else "pairs, which errs toward too narrow"
    return f"""{tables.rates_table(results)}
<p>{text(summary.footnote(results))} Below each rate: its 95% interval, by a bootstrap over {unit},
and at least as wide as so few impressions leave open when they make no error.</p>
{_verdicts(results)}"""


def _verdicts(results: Sequence[Measurements]) -> str:
    lines = "".join(f"<p class=notice>{text(line)}</p>" for line in summary.verdicts(results))
    how = (
        "Both systems are judged on the same draws, so they can differ though their intervals meet."
    )
    return lines and f"{lines}<p>{how}</p>"


def _charts(series: Sequence[Series]) -> str:
    charts = (
        (det_curves, _DET, lambda _: True),
        (rejection_curves, _REJECTION, lambda one: one.rejection is not None),
        (calibration_curves, _CALIBRATION, lambda one: one.is_nominal),
        (cmc_curves, _CMC, lambda one: one.cmc),
    )
    drawn = (figure(draw(series), words) for draw, words, has in charts if any(map(has, series)))
    return f'<div class="figures charts">{"".join(drawn)}</div>'


def _paper(results: Sequence[Measurements]) -> str:
    if not (cells := summary.paper_table(results)):
        return ""
    note = text(summary.paper_note(results))
    return f"<h2>Beside the paper's table</h2>{tables.plain_table(cells)}<p>{note}</p>"


def _calibration(results: Sequence[Measurements]) -> str:
    titled = zip(results, summary.titles(results), strict=True)
    if not (nominal := [(result, title) for result, title in titled if result.run.is_nominal]):
        return ""
    return "<h2>Nominal and observed false matches</h2>" + tables.calibration_table(nominal)


def _section(
    result: Measurements, series: Series, decisions: Decisions, fmr: float, terms: Terms
) -> str:
    point = thresholds.deciding(result, fmr)
    of_scale = (Code.DISTANCES, Code.UNCALIBRATED)
    notices = label_doubts(result) + [one for one in result.run.notices if one.code in of_scale]
    doubts = "".join(f"<p class=notice>{text(line)}</p>" for line in worded(notices, terms))
    return f"""<h2>{text(series.name)}</h2>
{doubts}
<h3>Which threshold?</h3>
{tables.advice(result, fmr)}
<div class=figures>
{tables.thresholds_table(result, fmr)}
{figure(score_histogram(series, point.threshold), "Scores of genuine and impostor pairs.")}
</div>
{decisions.failures()}
{decisions.at(point)}"""
