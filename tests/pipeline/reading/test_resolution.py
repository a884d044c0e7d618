from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import ridgematch as rm
from ridgematch.extract import extract
from ridgematch.extract.template import ASSUMED, GUESSED
from ridgematch.extract.template.measures import mean_clarity, ridge_period
from ridgematch.extract.template.transforms import mirrored, rescaled
from ridgematch.match.preparation.rescaling import ScaleSearch
from ridgematch.plots.drawing import redrawn_ridges
from tests.helpers import IMPOSTOR, MATE, PRINT, bare, moved, points, saved

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


def resized(x, y=None):
    return Image.open(PRINT).resize((round(288 * x), round(384 * (y or x))), Image.LANCZOS)


def exif(x, y, unit=2):
    tags = Image.Exif()
    tags.update({0x11A: x, 0x11B: y} | ({0x128: unit} if unit else {}))
    return tags


@pytest.mark.parametrize("scale", [0.35, 0.5, 0.7, 1.4, 2, 3])
def test_an_untagged_print_matches_at_any_scale_and_says_so(
    scale, templates, tmp_path, monkeypatch
):
    image = np.asarray(resized(scale))
    result = rm.compare(image, MATE)
    assert result.score > 70
    assert any("dpi_a" in warning for warning in result.warnings)
    assert result.score == rm.compare(MATE, image).score == rm.score_matrix([image], [MATE])[0, 0]
    assert not rm.compare(image, IMPOSTOR)
    monkeypatch.setattr("ridgematch.gallery.search.searcher.SHORTLIST", 1)
    with rm.Gallery(tmp_path / "g.db") as gallery:
        gallery.add_all((stem, one) for stem, one in templates.items() if stem[:3] != "101")
        gallery.add("ann", MATE)
        assert gallery.identify(image, top=1)[0][::2] == ("ann", True)
        gallery.add("ann", image, replace=True)
        assert gallery.identify(MATE, top=1)[0][::2] == ("ann", True)


@pytest.mark.parametrize("scale", [0.6, 0.7, 1.5])
def test_fine_or_wide_ridges_are_read_as_well_as_usual_ones(templates, scale):
    found, usual = extract(np.asarray(resized(scale))).template, templates["101_1"]
    assert ridge_period(found) / scale == pytest.approx(ridge_period(usual), rel=0.025)
    assert mean_clarity(found) > mean_clarity(usual) - 0.06


def test_only_a_near_miss_in_doubt_is_tried_at_further_scales(templates):
    guessed = replace(templates["101_1"], dpi_basis=GUESSED, size=(200, 200))
    pairs = np.array([[0, 1], [0, 1], [0, 1], [0, 2]])
    search = ScaleSearch([guessed, templates["101_2"], guessed], pairs)
    trials = search.second_round(np.array([2, 30, 90, 30]))
    assert trials.asked.tolist() == [1] * 4
    assert len({trials.factors[first] for first in trials.pairs[:, 0]}) == 4
    assert trials.cost.min() > search.first_round().cost.max()


def test_a_usual_print_without_a_tag_must_come_nearer_to_be_tried_again(templates):
    untagged = replace(templates["101_1"], dpi_basis=ASSUMED, size=(200, 200))
    search = ScaleSearch([untagged, templates["101_2"]], np.array([[0, 1], [0, 1]]))
    assert set(search.second_round(np.array([10, 20])).asked.tolist()) == {1}


def test_a_given_resolution_is_obeyed():
    found = rm.inspect(resized(1.6), 500)
    assert (found.template.dpi, found.dpi_source) == ((500, 500), "given")
    assert not rm.compare(found.template, MATE)


def test_a_tag_that_the_ridges_contradict_gives_way():
    found = rm.inspect(saved(resized(1), "PNG", dpi=(300, 300)))
    assert (found.template.dpi, found.dpi_source) == ((500, 500), "guessed from the ridges")


def test_a_guess_is_remembered_and_an_export_owns_up_to_it(templates):
    guessed = rm.extract_template(np.asarray(resized(2)))
    for format in ("native", "json"):
        assert rm.inspect(rm.dump_template(guessed, format)).dpi_source == "guessed from the ridges"
    with pytest.warns(rm.RidgematchWarning, match="is a guess"):
        rm.dump_template(guessed, "iso2005")
    for error in (0.82, 1.2):
        assert rm.compare(rescaled(guessed, error), MATE).score > 100
        assert rm.compare(rescaled(guessed, error), bare(templates["101_2"])).score > 60


@pytest.mark.parametrize(
    ("format", "tags", "dpi"),
    [
        ("PNG", {"exif": exif(1000, 1000)}, (1000, 1000)),
        ("JPEG", {"exif": exif(1000, 500)}, (1000, 500)),
        ("JPEG", {"exif": exif(1000, 1000, None)}, (1000, 1000)),
        ("JPEG", {"exif": exif(1000, 1000), "dpi": (72, 72)}, (1000, 1000)),
        ("WEBP", {"exif": exif(394, 394, 3)}, (1001, 1001)),
    ],
)
def test_a_resolution_in_exif_is_read(format, tags, dpi):
    found = rm.inspect(saved(resized(dpi[0] / 500, dpi[1] / 500), format, **tags))
    assert (found.template.dpi, found.dpi_source) == (dpi, "from the file")


def test_500_pixels_a_centimetre_is_not_500_dpi(templates):
    record = rm.dump_template(rm.extract_template(resized(2.54), 1270), "iso2005")
    assert (record[18:22], rm.load_template(record).dpi) == (
        bytes.fromhex("01f401f4"),
        (1270, 1270),
    )
    ordinary = rm.dump_template(templates["101_1"], "iso2005")
    assert rm.load_template(ordinary[:18] + record[18:22] + ordinary[22:]).dpi == (500, 500)


@pytest.mark.parametrize(
    ("x", "y", "dpi"), [(1, 1.6, "dpi_a=(500, 775)"), (1.6, 1, "dpi_a=(775, 500)")]
)
def test_a_stretched_swipe_is_named(x, y, dpi):
    warnings = rm.compare(resized(x, y), MATE, dpi=500, threshold=130).warnings
    assert [line.split("try ")[-1] for line in warnings if "swipe" in line] == [dpi]


@pytest.mark.parametrize("factor", [0.75, 1.3])
def test_a_rescaled_ridge_map_draws_the_resized_ridges(templates, factor):
    old, new = templates["102_1"], rescaled(templates["102_1"], factor)
    drawn = redrawn_ridges(new)
    y, x = np.indices(drawn.shape)[:, 50:-50, 50:-50]
    rows, columns = (
        np.rint((at + new.origin[k]) / factor - old.origin[k]).astype(int)
        for at, k in ((y, 1), (x, 0))
    )
    assert np.corrcoef(drawn[y, x].ravel(), redrawn_ridges(old)[rows, columns].ravel())[0, 1] > 0.85
    np.testing.assert_allclose(points(new), factor * points(old), rtol=1e-6)


def test_a_mirrored_ridge_map_draws_the_mirrored_ridges(templates):
    drawn, expected = (
        redrawn_ridges(mirrored(templates["102_1"])),
        redrawn_ridges(templates["102_1"])[:, ::-1],
    )
    np.testing.assert_allclose(drawn, expected, atol=1e-6)


@pytest.mark.parametrize("turned", [(0,), (1,), (0, 1)])
def test_y_counted_from_the_top_is_named(templates, turned):
    lists = [
        np.loadtxt(
            rm.dump_template(moved(templates[stem], angle, 99 + 99j), "xyt").splitlines(), int
        )
        for stem, angle in (("102_1", 0), ("102_2", 0.7))
    ]
    for side in turned:
        lists[side][:, 1] = 999 - lists[side][:, 1]
    result = rm.compare(
        *("\n".join(" ".join(map(str, row)) for row in rows).encode() for rows in lists)
    )
    assert not result
    assert ["mirror image" in warning for warning in result.warnings] == [True]
