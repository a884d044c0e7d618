"""What a program may conclude from a template or a comparison, and what these carry."""

import copy
import json
import pickle
from dataclasses import replace

import pytest

import ridgematch as rm
from ridgematch.extract.template import ASSUMED, GUESSED, KNOWN
from tests.helpers import IMPOSTOR, MATE, PRINT, SAMPLES, STORED, run

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


def test_templates_whose_resolutions_are_not_equally_sure_differ(templates):
    forms = [replace(templates["101_1"], dpi_basis=basis) for basis in (KNOWN, ASSUMED, GUESSED)]
    assert len(set(forms)) == 3


def test_a_pickled_comparison_holds_no_print():
    result = rm.compare(PRINT, MATE)
    pickled = pickle.dumps(result)
    assert len(pickled) < 2500
    again = pickle.loads(pickled)
    assert (again, again.prints, again.agreed) == (result, (0, 0), result.agreed)
    with pytest.raises(rm.RidgematchError, match="no prints to draw"):
        again.plot()
    assert copy.deepcopy(result).plot()


def is_plain(value):
    if type(value) in (dict, list):
        return all(map(is_plain, [*value, *value.values()] if type(value) is dict else value))
    return type(value) in (str, int, float, bool, type(None))


def test_a_result_s_dict_is_its_command_s_json(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.csv").write_text(f"id,file\n8,{MATE}\n9,lost.png\n")
    with rm.Gallery("other.db") as other:
        other.add("6", IMPOSTOR)
    gallery = rm.Gallery("python.db")
    for command, result in {
        ("compare", PRINT, MATE): rm.compare(PRINT, MATE),
        ("inspect", PRINT): rm.inspect(PRINT),
        ("enrol", "a.db", 7, PRINT): gallery.enrol("7", PRINT),
        ("verify", "a.db", 7, MATE): gallery.verify("7", MATE),
        ("identify", "a.db", MATE): gallery.identify(MATE),
        ("gallery", "merge", "a.db", "other.db"): gallery.merge("other.db"),
        ("gallery", "import", "a.db", "old.csv"): gallery.import_table("old.csv"),
    }.items():
        assert is_plain(members := pickle.loads(pickle.dumps(result)).to_dict())
        assert members == json.loads(run(*command, "--json").stdout), command
    for name, listed, results in (
        ("duplicates", "duplicates", gallery.duplicates()),
        ("review", "cases", gallery.review()),
    ):
        shown = json.loads(run("gallery", name, "a.db", "--json").stdout)[listed]
        assert ([one.to_dict() for one in results], len(shown)) == (shown, 1)


def test_so_is_that_of_an_evaluation_or_of_several():
    def timeless(members):
        assert is_plain(members)
        times = {"extraction_seconds": 0, "comparison_seconds": 0}
        return members | {"databases": [one | times for one in members["databases"]]}

    results = {name: rm.evaluate(SAMPLES, matcher=name) for name in ("default", "paper")}
    both = "--matcher", "default", "--matcher", "paper"
    for result, options in ((results["default"], ()), (rm.compare_systems(results), both)):
        shown = json.loads(run("evaluate", SAMPLES, *options, "--json").stdout)
        assert timeless(result.to_dict()) == timeless(shown)
    json.dumps(rm.evaluate_scores([3, 4], [1, 2]).to_dict(), allow_nan=False)


def test_the_results_that_an_earlier_release_pickled_still_open():
    results = pickle.loads((STORED / "fa135e4-results.pickle").read_bytes())
    kinds = rm.Comparison, rm.Inspection, rm.Enrolment, rm.Verification, rm.Identification
    assert tuple(map(type, results[:5])) == kinds
    assert (results[0].is_match, results[1].quality > 50, results[4][0].id) == (True, True, "7")
    assert results[5] == rm.PaperMatcher(t_d=12)
    assert round(results[6].transform.dx) == 5


@pytest.mark.parametrize(
    ("package", "meant"), [("extract", "extract_template"), ("match", "compare")]
)
def test_calling_a_package_names_the_function_that_was_meant(package, meant):
    with pytest.raises(TypeError, match=f"call ridgematch.{meant}$"):
        getattr(rm, package)(PRINT)
