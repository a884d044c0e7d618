"""Python, the command line and the service offer the same options, with the same effect."""

import inspect
import json
from base64 import b64encode

import numpy as np
import pytest
from PIL import Image

import ridgematch as rm
from ridgematch.cli.commands import compare, enrol, extract, gallery, identify
from ridgematch.cli.commands.gallery import add
from ridgematch.service.api import bodies
from tests.helpers import IMPOSTOR, MATE, PRINT, grey_of, run, saved

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")

# The prints and ids themselves, and what docs/service.md gives a reason for.
NO_OPTIONS = {"self", "a", "b", "source", "probe", "print", "inputs", "path", "id", "id_from"}
NO_OPTIONS |= {"as_json", "plot", "force", "output", "format", "every_print", "jobs", "scheduler"}
NO_OPTIONS |= {"all", "prints", "captures", "ids", "settings"}
NO_OPTIONS |= {"mask", "enhanced", "skeleton", "minutiae"}  # arrays, which only Python has


@pytest.mark.parametrize(
    ("function", "command", "body"),
    [
        (rm.compare, compare.compare, bodies.Compare),
        (rm.extract_template, extract.extract, bodies.Extract),
        (rm.Gallery.enrol, enrol.enrol, bodies.Enrol),
        (rm.Gallery.remove, gallery.remove, bodies.Remove),
        (rm.Gallery.verify, identify.verify, bodies.Verify),
        (rm.Gallery.identify, identify.identify, bodies.Identify),
    ],
)
def test_every_option_is_on_all_three(function, command, body):
    python, flags = (set(inspect.signature(one).parameters) for one in (function, command))
    assert python - NO_OPTIONS == flags - NO_OPTIONS == set(body.model_fields) - NO_OPTIONS


def test_add_has_the_options_of_its_command_and_all_are_fields():
    python, flags = (set(inspect.signature(f).parameters) for f in (rm.Gallery.add, add))
    assert python - NO_OPTIONS == flags - NO_OPTIONS < set(bodies.Enrol.model_fields)


def in_m1(template):
    x, y, direction = (template.minutiae[name] for name in ("x", "y", "direction"))
    rows = np.c_[x, y, -np.degrees(direction) % 360 / 2].astype(int)
    return "\n".join(" ".join(map(str, row)) for row in rows).encode()


def probes(templates):
    """Each matches `MATE` only by its option, as Python takes it and as text."""
    pages = saved(Image.open(IMPOSTOR), "TIFF", save_all=True, append_images=[Image.open(PRINT)])
    return {
        "raw": (grey_of("101_1").tobytes(), (288, 384), "288x384"),
        "view": (pages, 2, "2"),
        "m1": (in_m1(templates["101_1"]), True, "true"),
    }


@pytest.mark.parametrize("option", ["raw", "view", "m1"])
def test_a_way_of_reading_works_in_every_python_call(templates, tmp_path, option):
    data, value, _ = probes(templates)[option]
    given = {option: value}
    template = rm.extract_template(data, **given)
    score = rm.compare(template, MATE).score
    assert rm.compare(data, MATE, **({"view_a": 2} if option == "view" else given)).score == score
    assert rm.score_matrix([data], [templates["101_2"]], **given)[0, 0] == score > 40
    with rm.Gallery(tmp_path / "g.db") as gallery:
        gallery.add("ann", MATE)
        assert gallery.verify("ann", data, **given).score == score
        assert gallery.identify(data, **given)[0].score == score
        gallery.add("bob", data, **given)
        gallery.add_all([("cy", data)], **given)
        assert gallery.templates("bob") == gallery.templates("cy") == [template]


def test_a_finger_is_labelled_on_enrolment(tmp_path):
    with rm.Gallery(tmp_path / "g.db") as gallery:
        gallery.add("ann", PRINT, finger=7)
        assert gallery.templates("ann")[0].finger == 7


@pytest.mark.parametrize("option", ["raw", "view", "m1"])
def test_and_in_the_other_fronts(server, templates, option):
    data, _, text = probes(templates)[option]
    name = "view_a" if option == "view" else option
    flag = ["--m1"] if option == "m1" else [f"--{name.replace('_', '-')}", text]
    command = json.loads(run("compare", "-", MATE, *flag, "--json", input=data).stdout)
    assert command["match"]
    assert server.post("compare", a=b64encode(data).decode(), b=MATE, **{name: text})[1] == command


def test_the_service_takes_a_resolution_for_one_print_and_a_matcher(server):
    large = saved(grey_of("101_1").repeat(2, 0).repeat(2, 1), "PNG")
    options = {"dpi_a": 1000, "matcher": "paper"}
    _, answer = server.post("compare", a=b64encode(large).decode(), b=MATE, **options)
    assert (answer["score"], answer["warnings"]) == (rm.compare(large, MATE, **options).score, [])
