"""Regression limits on real data. The shipped models were fitted on these sets."""

import json

import numpy as np
import pytest

import ridgematch as rm
from benchmarks import formats as interchange
from tests.helpers import angle_between

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


def test_accuracy_and_promise_on_every_set(data):
    results = [rm.evaluate(folder) for folder in sorted((data / "images").iterdir())]
    assert len(results) == 13
    assert not any(result.failures for result in results)
    assert max(result.eer for result in results) < 0.011
    assert np.mean([result.eer for result in results]) < 0.0025
    assert np.mean([result.fmr1000 for result in results]) < 0.006
    impostors = np.concatenate([result.scores[~result.genuine] for result in results])
    for score in (20, 30):
        assert 0.2 < np.mean(impostors >= score) * 10 ** (score / 10) < 2
    assert np.mean(impostors >= 40) < 2e-4


def test_the_paper_matcher(data):
    assert rm.evaluate(data / "images/FVC2002_DB2_B", matcher="paper").eer < 0.09


def test_templates_of_other_software(data):
    assert rm.evaluate(data / "templates/secugen_FVC2002_DB1_B").eer < 0.02
    assert interchange.mixed_eer() < 0.03
    assert interchange.share_confirmed() > 0.75
    assert interchange.lowest_wsq_score() > 60


@pytest.mark.parametrize(
    "edition",
    ["ansi378v2004", "ansi378v2009", "ansi378v2009am1", "iso19794p2v2005", "iso19794p2v2011"],
)
def test_records_agree_with_fingerprintio(data, edition):
    stem = data / f"templates/fingerprintio/{edition}-sample"
    for view, theirs in enumerate(
        json.loads(stem.with_suffix(".json").read_text())["fingerprints"], 1
    ):
        ours = rm.load_template(stem.with_suffix(".dat"), view=view).minutiae
        x, y, angle = np.array(
            [(m["positionX"], m["positionY"], m["angle"]) for m in theirs["minutiae"]]
        ).T
        steps = 180 if "2009" in edition else 256
        assert (ours["x"].tolist(), ours["y"].tolist()) == (x.tolist(), y.tolist())
        assert angle_between(ours["direction"], -2 * np.pi * angle / steps).max() < 1e-5


def test_quirky_records_are_read_and_the_draft_layout_is_refused(data):
    folder = data / "templates"
    for file in [
        *folder.glob("biomdi/*.raw"),
        folder / "libbiomeval/fmr.iso2005",
        folder / "libbiomeval/fmr.ansi2004",
    ]:
        assert [len(rm.load_template(file, view=view)) for view in (1, 2)] == [27, 22]
    assert rm.compare(folder / "sourceafis/iso-probe.dat", folder / "sourceafis/iso-matching.dat")
    assert not rm.compare(
        folder / "sourceafis/iso-probe.dat", folder / "sourceafis/iso-nonmatching.dat"
    )
    with pytest.raises(rm.RidgematchError, match="draft layout"):
        rm.load_template(folder / "libbiomeval/fmr.ansi2007")
