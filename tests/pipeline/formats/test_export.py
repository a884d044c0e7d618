"""What we write, we read back; and so do NIST's decoder and another parser of cards."""

import io
import json
import struct
from contextlib import suppress

import cv2
import nistitl
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import ridgematch as rm
from ridgematch.api.images import dump_image
from ridgematch.formats.export import LabelledImage, format_named
from ridgematch.formats.images.wsq import decode_wsq, encode_wsq
from ridgematch.formats.images.wsq.huffman import decode_blocks, encode_blocks
from ridgematch.formats.parts import Box, Hints
from ridgematch.formats.recognition import parts_of
from tests.helpers import (
    IMPOSTOR,
    MATE,
    PHOTOS,
    PRINT,
    errors,
    folder_of,
    mutations,
    random_template,
    run,
    saved,
)
from tests.pipeline.formats.records import GREY, OTHER, iso_2005

FORMATS = "wsq", "iso-image", "an2", "png"


def first_of(data):
    part = parts_of(data, Hints())[0]
    return part, part.decode()


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=20)
@given(
    size=st.tuples(st.integers(32, 200), st.integers(32, 200)),
    dpi=st.sampled_from([250, 500, 569, 1000]),
    position=st.sampled_from([*range(11), 13, 14, 15, 40]),
    impression=st.sampled_from([None, 0, 1, 4, 8, 24]),
)
def test_pixels_resolution_and_labels_come_back(format, size, dpi, position, impression):
    grey = np.ascontiguousarray(GREY[100:, 60:][: size[1], : size[0]])
    image = LabelledImage(grey, (dpi, dpi), position, impression)
    part, picture = first_of(format_named(format).encode([image]))
    assert (part.size, picture.tag) == (size, (dpi, dpi))
    assert (part.position, part.impression) == (position, impression)
    if format == "wsq" or (format == "an2" and dpi == 500):
        assert np.corrcoef(picture.grey.ravel(), grey.ravel())[0, 1] > 0.9
    else:
        np.testing.assert_array_equal(picture.grey, grey)


@pytest.mark.parametrize("format", FORMATS)
def test_a_converted_print_matches_its_mate(format):
    data = dump_image(PRINT, format, finger=7, impression="rolled")
    assert rm.compare(data, MATE).score > 100
    assert not rm.compare(data, IMPOSTOR)
    assert {(one.finger, one.impression) for one in rm.extract_templates(data)} == {(7, 1)}


@pytest.mark.parametrize("format", FORMATS)
def test_pixels_that_are_not_square(format):
    wide = saved(cv2.resize(GREY, (576, 384)), "TIFF", dpi=(1000, 500))
    part, picture = first_of(dump_image(wide, format, (1000, 500)))
    expected = ((576, 768), (1000, 1000)) if format == "wsq" else ((576, 384), (1000, 500))
    assert (part.size, picture.tag) == expected


@pytest.mark.parametrize("format", FORMATS)
def test_wsq_is_never_coded_twice(format):
    once = dump_image(GREY, "wsq", 500)
    again = first_of(dump_image(once, format, 520, 3))[1]
    assert again.tag == (520, 520)
    np.testing.assert_array_equal(again.grey, decode_wsq(once)[0])


def test_a_resolution_that_is_guessed_is_written_with_a_warning():
    with pytest.warns(rm.RidgematchWarning, match="is a guess, which png cannot mark"):
        data = dump_image(cv2.resize(GREY, None, fx=2, fy=2), "png")
    assert 800 < first_of(data)[1].tag[0] < 1250


def test_an_image_without_a_finger_is_written_with_a_warning():
    with pytest.warns(rm.RidgematchWarning, match="image: .*written as it is, at 500 dpi"):
        data = dump_image(np.full((99, 99), 200, np.uint8), "an2")
    (part,) = parts_of(data, Hints())
    assert set(part.decode().grey.ravel()) == {200}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")
def test_a_photo_is_written_as_the_print_that_it_shows():
    with pytest.warns(rm.RidgematchWarning, match="is a photo"):
        data = dump_image(PHOTOS[0], "an2")
    image, minutiae = rm.extract_templates(data)
    assert image.impression == minutiae.impression == 24
    assert rm.compare(image, PHOTOS[1])
    assert distance_between(minutiae, image) < 2


def distance_between(one, other):
    """From a minutia to the nearest of the other template, at the median."""
    across, down = (one.minutiae[axis][:, None] - other.minutiae[axis] for axis in "xy")
    return np.median(np.hypot(across, down).min(1))


def test_several_prints_make_one_card_or_record(templates):
    card, record = (
        dump_image([PRINT, io.BytesIO(IMPOSTOR.read_bytes())], format, finger=[2, 7])
        for format in ("an2", "iso-image")
    )
    assert [one.finger for one in rm.extract_templates(record)] == [2, 7]
    assert struct.unpack_from(">IH2B", record, 8) == (len(record), 2, 0, 2)
    assert [one.finger for one in rm.extract_templates(card)] == [2, 7, 2, 7]
    minutiae = rm.load_template(card, finger=7)
    assert distance_between(minutiae, templates["104_1"]) < 1
    assert rm.compare(minutiae, IMPOSTOR).score > 100
    (message := nistitl.Message()).parse(card)
    listed = [(record.type, int(record.IDC)) for record in list(message)[1:]]
    assert listed == [(2, 0), (9, 1), (9, 2), (14, 1), (14, 2)]


def test_a_slap_keeps_its_boxes_and_its_missing_finger():
    boxes = Box(2, 0, 90, 10, 300), Box(3, 90, 180, 0, 290), Box(5, 190, 280, 50, 380)
    image = LabelledImage(GREY, (500, 500), 13, missing=(4,), boxes=boxes)
    part, _ = first_of(format_named("an2").encode([image]))
    assert (part.fingers, part.boxes) == ((2, 3, 5), boxes)


def test_a_record_s_labels_and_quality_are_carried_over():
    record = iso_2005((3, GREY.tobytes()), (8, OTHER.tobytes()))
    parts = parts_of(dump_image(record, "iso-image"), Hints())
    assert [(one.position, one.impression, one.quality) for one in parts] == [
        (3, 1, 77),
        (8, 1, 77),
    ]
    np.testing.assert_array_equal(first_of(dump_image(record, "png", finger=8))[1].grey, OTHER)
    with pytest.warns(rm.RidgematchWarning, match="has 2 images; the first is used"):
        assert first_of(dump_image(record, "png"))[0].position == 3


@pytest.mark.parametrize(
    ("source", "format", "finger", "cause"),
    [
        (PRINT, "jpeg", None, "unknown image format 'jpeg'"),
        ([PRINT, MATE], "wsq", None, "holds 1 image, not 2"),
        ([PRINT, MATE], "an2", [1, 2, 3], "3 positions for 2 inputs"),
        (PRINT, "an2", 99, "a finger is a position"),
        (random_template(1), "png", None, "only minutiae.*dump_template"),
        (GREY[:20], "wsq", None, "under 32 pixels"),
        ([PRINT, b"\x89PNG"], "an2", None, "image 2: the image is truncated"),
    ],
    ids=range(7),
)
def test_a_refusal_names_the_true_cause(source, format, finger, cause):
    with pytest.raises(rm.RidgematchError, match=cause):
        dump_image(source, format, 500, finger)


@pytest.mark.parametrize("format", FORMATS[:3])
def test_a_mutated_file_of_ours_is_read_or_refused(format):
    image = LabelledImage(
        GREY[100:164, 100:164], (500, 500), 2, 1, 50, (), (), (random_template(1),)
    )
    read = 0
    for mutated in mutations(format_named(format).encode([image]), 1, 150):
        with suppress(rm.RidgematchError):
            read += bool([part.decode() for part in parts_of(mutated, Hints())])
    assert 0 < read < 150


@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 1, 100, 101, 255, 256, 65_535, 70_000]),
            st.one_of(st.integers(-32_000, 32_000), st.sampled_from([-256, -74, -73, 74, 75, 255])),
        ),
        min_size=1,
        max_size=12,
    )
)
def test_any_bins_come_back_from_their_code(runs):
    bins = np.concatenate([[0] * zeros + [value] for zeros, value in runs]).astype(np.int16)
    np.testing.assert_array_equal(decode_blocks(encode_blocks([bins]), len(bins)), bins)


def test_no_code_is_over_16_bits_however_rare_its_symbol():
    bins = np.repeat(np.arange(1, 20, dtype=np.int16), 2 ** np.arange(19))
    np.testing.assert_array_equal(decode_blocks(encode_blocks([bins]), len(bins)), bins)


def awkward_images():
    rng, dot = np.random.default_rng(0), np.full((300, 300), 255, np.uint8)
    dot[5, 5] = 0
    ramp = np.tile(np.linspace(0, 255, 300), (280, 1)).astype(np.uint8)
    sizes = (96, 96), (160, 161), (257, 263), (301, 390), (640, 480)
    noise = rng.integers(0, 256, (256, 256), np.uint8)
    return [dot, dot * 0, ramp, noise, *(cv2.resize(GREY, size) for size in sizes)]


@pytest.mark.parametrize("grey", awkward_images(), ids=lambda grey: "{}x{}".format(*grey.shape))
def test_nist_s_decoder_reads_our_wsq_as_we_do(grey):
    reference = pytest.importorskip("_wsq", reason="the reference decoder builds on x86-64 only")
    data = dump_image(grey, "wsq", 500)
    pixels, *rest = reference.decompress(data)
    assert rest == [*grey.shape[::-1], 500]
    assert len(data) <= max(grey.size, 200 * 200) / 10
    theirs = np.frombuffer(bytes(pixels), np.uint8).reshape(grey.shape)
    np.testing.assert_allclose(decode_wsq(data)[0].astype(int), theirs, rtol=0, atol=1)


def test_our_wsq_is_as_true_as_nist_s():
    reference = pytest.importorskip("_wsq", reason="the reference encoder builds on x86-64 only")
    ours, theirs = encode_wsq(GREY), bytes(reference.compress(GREY.tobytes(), *GREY.shape, 15))
    assert len(ours) == pytest.approx(len(theirs), rel=0.02)
    assert cv2.PSNR(decode_wsq(ours)[0], GREY) > cv2.PSNR(decode_wsq(theirs)[0], GREY) - 0.1


def test_convert_writes_one_card_and_overwrites_only_by_force(tmp_path):
    arguments = "convert", PRINT, IMPOSTOR, "--finger", 2, "--finger", 7, "-o", tmp_path / "a.eft"
    document = json.loads(run(*arguments, "--json").stdout)
    assert [one["finger"] for one in document["written"][0]["images"]] == [2, 7]
    assert not document["warnings"]
    assert rm.compare(tmp_path / "a.eft", MATE)
    assert [run(*arguments, *more).exit_code for more in ((), ("--force",))] == [2, 0]


def test_convert_does_the_good_files_of_a_folder(tmp_path):
    record = iso_2005((3, GREY.tobytes()), (8, OTHER.tobytes()))
    files = {"a.png": PRINT, "sub/b.fir": record, "bad.png": b"\x89PNG"}
    result = run(
        "convert", folder_of(tmp_path / "in", files), "-o", tmp_path / "out", "--format=wsq"
    )
    assert (result.exit_code, len(errors(result))) == (2, 1)
    written = sorted(file.relative_to(tmp_path / "out") for file in tmp_path.glob("out/**/*.*"))
    assert [file.as_posix() for file in written] == ["a.wsq", "sub/b-1.wsq", "sub/b-2.wsq"]
    assert rm.extract_template(tmp_path / "out/sub/b-2.wsq").finger == 8


def test_convert_is_a_filter():
    result = run("convert", "-", "-o", "-", "--format", "png", input=saved(GREY, "BMP"))
    np.testing.assert_array_equal(Image.open(io.BytesIO(result.stdout_bytes)), GREY)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("a.png", "-o", "b.bin"), "give --format"),
        (("a.png", "-o", "a.png", "--force"), "would be overwritten"),
        (("a.png", "-o", ".", "--format", "png", "--force"), "would be overwritten"),
        (("a.png", MATE, "-o", "b.wsq"), "holds 1 image"),
        (("a.png", "missing.png", "-o", "b.an2"), "missing.png: no such file"),
    ],
)
def test_convert_writes_nothing_on_an_error(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(folder_of(tmp_path, {"a.png": PRINT}))
    (line,) = errors(run("convert", *arguments))
    assert cause in line
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [PRINT.read_bytes()]


def test_extract_points_to_convert(tmp_path):
    assert (
        "write the image with `convert`" in run("extract", PRINT, "-o", tmp_path / "a.wsq").stderr
    )
