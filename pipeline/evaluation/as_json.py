"""Evaluations as JSON, the same in Python and on the command line."""

from collections.abc import Sequence

import numpy as np

from ..notices import Terms, warning_members
from ..output.plain_data import Json
from .measurements import Measurements
from .summary import by_system, contrasts, mean_rate, shown_rates
from .thresholds import WANTED_FMR, advised, deciding, rejection_curve


def members_of(
    results: Sequence[Measurements], fmr: float, terms: Terms, errors: Sequence[Json] = ()
) -> Json:
    """`errors` are those of the databases that could not be evaluated."""
    rates, first = shown_rates(results), results[0]
    means = {
        system: {rate: mean_rate(own, rate) for rate in rates}
        for system, own in by_system(results).items()
    }
    members = {
        "protocol": first.protocol,
        "matcher": first.matcher,
        "enrol": first.run.enrolled or None,
        "databases": [_of_database(result, fmr, terms) for result in results],
    }
    if not first.run.system:
        return members | {"mean": means[""], "errors": errors}
    differences = [
        {"database": one.name, "system": one.run.system, "baseline": other.run.system}
        | difference._asdict()
        for one, other, difference in contrasts(results)
    ]
    systems = [{"name": name, "mean": mean} for name, mean in means.items()]
    return members | {"systems": systems, "differences": differences, "errors": errors}


def _of_database(result: Measurements, fmr: float, terms: Terms) -> Json:
    counts, run = np.bincount(result.run.fingers).tolist(), result.run
    return {
        "name": result.name,
        **({"system": run.system} if run.system else {}),
        **{rate: getattr(result, rate) for rate in shown_rates([result])},
        **({"cmc": result.cmc} if result.cmc else {}),
        "fingers": len(counts),
        "impressions": [min(counts, default=0), max(counts, default=0)],
        "files": len(result.files),
        "genuine_pairs": int(result.genuine.sum()),
        "impostor_pairs": int((~result.genuine).sum()),
        "failures_to_enrol": len(result.failures),
        "extraction_seconds": result.extraction_seconds if run.inspections else None,
        "comparison_seconds": result.comparison_seconds if run.inspections else None,
        "advised_threshold": point.threshold if (point := advised(result, fmr)) else None,
        "paper_eer_on_set_a": run.paper and run.paper.eer,
        **warning_members(run.failures + run.notices, terms),
        "intervals": result.intervals,
        "det": _records(result.det),
        "rejection": _records(rejection_curve(result, deciding(result, WANTED_FMR).threshold)),
    }


def _records(table: np.ndarray | None) -> list[Json] | None:
    if table is None:
        return None
    return [dict(zip(table.dtype.names or (), row, strict=True)) for row in table.tolist()]
