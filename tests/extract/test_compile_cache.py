import atexit
import functools
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from ridgematch.extract.compiling import cache, portable
from ridgematch.match import default_matcher
from tests.helpers import (
    IMPOSTOR,
    MATE,
    PHOTOS,
    PRINT,
    ROOT,
    SAMPLES,
    STORED,
    folder_of,
    grey_of,
    run_process,
    saved,
)
from tests.pipeline.service.server import Server

pytestmark = pytest.mark.slow


@functools.cache
def cold_install():
    """A copy of the package, as the kernels beside the installed one would be found."""
    atexit.register(shutil.rmtree, folder := tempfile.mkdtemp())
    Path(folder).chmod(0o755)
    compiled = shutil.ignore_patterns("*.kernel")
    for source, place in (("pipeline", "."), ("extract", "extract"), ("match", "match")):
        shutil.copytree(ROOT / source, Path(folder, "ridgematch", place), ignore=compiled)
    return folder


def with_cache(folder):
    folders = {"NUMBA_CACHE_DIR": str(folder), "XDG_CACHE_HOME": str(folder / "user")}
    return os.environ | folders | {"PYTHONPATH": os.pathsep.join([cold_install(), str(ROOT)])}


@pytest.fixture(scope="module")
def warmed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    result = run_process("warm-up", env=with_cache(folder))
    assert (result.stderr[:9], result.stderr.count("\n")) == ("Compiling", 1)
    assert result.stdout.startswith("Ready")
    return folder


def every_command(folder):
    """With prints of every kind, that match and that do not."""
    small, coarse = grey_of("101_2")[130:258, 80:208], grey_of("101_2")[::2, ::2]
    faint, both = grey_of("101_2"), np.hstack([grey_of("101_2"), grey_of("104_2")])
    faint[:, 150:] = 230 + faint[:, 150:] // 10
    images = {"small": small, "coarse": coarse, "faint": faint, "both": both, "negative": ~both}
    folder_of(folder, {f"{name}.png": saved(grey, "PNG") for name, grey in images.items()})
    folder_of(folder, {"a.wsq": saved(grey_of("101_3"), "WSQ")})
    yield "extract", MATE, "-o", "a.iso"
    yield "gallery", "add", "g.db", *SAMPLES.glob("10?_4.png")
    yield "enrol", "g.db", "ann", PRINT, MATE, "--finger", 2
    for probe in (*(f"{name}.png" for name in images), "a.wsq", "a.iso", PHOTOS[0], IMPOSTOR):
        yield "compare", probe, SAMPLES / "105_1.png", "--plot", "a.png", "--force"
        yield "compare", probe, PRINT, "--matcher", "paper"
        yield "verify", "g.db", "102_4", probe
        yield "identify", "g.db", probe
    yield "inspect", "both.png", "--finger", 15, "--plot", "a.png", "--save", "stages", "--force"
    yield "evaluate", SAMPLES, "--report", "report.html"
    for name in ("check", "duplicates", "list"):
        yield "gallery", name, "g.db"


EVERY_JOB = """
import sys, pathlib, ridgematch as rm, ridgematch.gallery.search.searcher
from ridgematch import stages
from tests.extract.test_compile_cache import every_command
from tests.helpers import PRINT, grey_of, run
ridgematch.gallery.search.searcher.SHORTLIST = 2
for command in every_command(pathlib.Path()):
    result = run(*command)
    assert result.exit_code < 2, (command, result.stderr)
grey = grey_of("101_1")
mask = stages.segment(grey)
found = stages.minutiae(stages.thin(stages.binarize(stages.enhance(grey), mask)), mask)
stages.singular_points(grey), stages.period(grey), rm.compare(rm.make_template(found), PRINT)
"""


def test_no_command_and_no_route_compiles_after_a_warm_up(warmed, tmp_path, monkeypatch):
    pytest.importorskip("wsq")
    before, environment = sorted(warmed.glob("*.kernel")), with_cache(warmed)
    command = [sys.executable, "-c", EVERY_JOB]
    subprocess.run(command, env=environment, cwd=tmp_path, check=True)
    monkeypatch.setattr(os, "environ", environment)
    with Server(tmp_path / "g.db") as server:
        for name in ("a.iso", "small.png", "both.png"):
            probe = tmp_path / name
            answers = [
                server.post("compare", a=probe, b=IMPOSTOR, plot=True),
                server.post("extract", print=probe),
                server.post("enrol", id="bob", prints=[probe]),
                server.post("verify", id="102_4", print=probe),
                server.post("identify", print=probe),
                server.post("list"),
            ]
            assert [status for status, _ in answers] == [200] * 6
        assert server.post("remove", id="102_4")[0] == 200
    assert sorted(warmed.glob("*.kernel")) == before


def test_a_comparison_loads_nothing_that_it_does_not_need(warmed):
    script = "import sys, ridgematch as rm; rm.compare(*sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, PRINT, MATE]
    loaded = subprocess.check_output(command, env=with_cache(warmed), text=True).split()
    unwanted = r"scipy\.linalg|numba\.np\.arrayobj|skimage|matplotlib|sqlite3|.*\.(photo|wrappings)"
    assert "cv2" in loaded
    assert [name for name in loaded if re.fullmatch(unwanted, name)] == []


def test_a_warm_up_misses_no_kernel(warmed):
    sources = (
        file for part in ("extract", "match", "pipeline") for file in (ROOT / part).rglob("*.py")
    )
    declared = re.compile(r"@(?:exact_)?kernel\ndef (\w+)")
    kernels = {name for file in sources for name in declared.findall(file.read_text())}
    assert kernels == {file.name.partition("-")[0] for file in warmed.glob("*.kernel")}
    assert len(list(warmed.glob("_match_pairs-*"))) == 3  # a helper's are the ones that are called


@pytest.mark.parametrize(
    ("edited", "is_reached"),
    [
        ("match.default_matcher", True),
        ("match.paper.octants", True),
        ("extract.compiling.instructions", True),
        ("extract.ridges.thinning", False),
    ],
)
def test_an_edit_costs_the_kernels_that_draw_on_it_and_no_others(monkeypatch, edited, is_reached):
    digest, source = cache._source_digest.__wrapped__, cache._source
    before = digest(default_matcher.__name__)
    monkeypatch.setattr(cache, "_source", lambda name: source(name) + b"#" * name.endswith(edited))
    assert (digest(default_matcher.__name__) != before) == is_reached


def test_damaged_files_are_compiled_again(warmed, tmp_path):
    folder = shutil.copytree(warmed, tmp_path / "cache")
    (emptied,), (altered,) = folder.glob("_peel-*"), folder.glob("_shrink_gaps-*")
    emptied.write_bytes(b"")
    altered.write_bytes(altered.read_bytes()[:900] + bytes(99) + altered.read_bytes()[999:])
    first, second = (run_process("compare", PRINT, MATE, env=with_cache(folder)) for _ in range(2))
    assert first.stderr.startswith("Compiling")
    assert (first.returncode, second.stderr, second.stdout) == (0, "", first.stdout)


@pytest.mark.skipif(sys.platform != "linux", reason="changes the user")
def test_a_cache_is_read_by_a_user_who_cannot_write_it(warmed):
    # Root may write anywhere, so it drops its rights once the code is imported.
    script = """
import os, numpy as np
from ridgematch.extract.ridges import thinning
from ridgematch.extract.compiling import cache
cache._source_digest(thinning.__name__), thinning._peel.targetctx.refresh()
if os.getuid() == 0:
    os.setuid(65534)
assert not os.access(os.environ["NUMBA_CACHE_DIR"], os.W_OK)
thinning.thin(np.ones((9, 9), np.uint8))
assert thinning._peel._cache_hits and not thinning._peel._cache_misses
"""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(warmed, scratch, dirs_exist_ok=True))
        folder.chmod(0o555)
        subprocess.run([sys.executable, "-c", script], env=with_cache(folder), check=True)


def test_a_temporary_folder_that_others_can_write_is_not_trusted(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    last_resort = list(cache._folders(to_write=True))[-1]
    assert last_resort.parent == tmp_path
    last_resort.chmod(0o777)
    assert last_resort not in cache._folders()


THIN = """
import logging, numpy as np
logging.basicConfig(level=logging.INFO)
from ridgematch.extract.ridges.thinning import thin
assert thin(np.ones((9, 9), np.uint8)).sum() == 1
"""


def logged_by_thinning(environment):
    command = [sys.executable, "-c", THIN]
    return subprocess.run(command, env=environment, capture_output=True, check=True).stderr.decode()


def test_the_library_logs_what_it_compiles_and_a_named_folder_hides_nothing(tmp_path):
    install = shutil.copytree(cold_install(), tmp_path / "install")
    named = with_cache(tmp_path / "empty") | {"PYTHONPATH": str(install)}
    log = logged_by_thinning(named | {"NUMBA_CACHE_DIR": ""})
    assert (log.count("WARNING:ridgematch:"), "thinning._peel" in log) == (1, True)
    assert logged_by_thinning(named) == ""


PORTABLE = """
import pickle
from ridgematch.extract.compiling import cache, portable
from ridgematch.operations.portable_warm_up import _compiled_for
print(len(pickle.loads(_compiled_for(pickle.dumps(cache.requested), portable.levels()[-1]))))
"""


def test_a_portable_kernel_is_compiled_from_a_list_and_serves_this_processor(tmp_path):
    command = [sys.executable, "-c", THIN + PORTABLE]
    assert int(subprocess.check_output(command, env=with_cache(tmp_path))) > 0
    kernels = sorted(tmp_path.glob("*.kernel"), key=lambda file: file.stat().st_mtime_ns)
    for own in kernels[: len(kernels) // 2]:
        own.unlink()
    assert logged_by_thinning(with_cache(tmp_path)) == ""


@pytest.mark.parametrize(
    ("has", "lacks", "best"),
    [(0, "", "v4 with VNNI"), (0, "avx512vnni", "v4"), (0, "avx512vl", "v3"), (2, "fma", "v2")],
)
def test_a_processor_takes_the_best_level_that_it_can_run(monkeypatch, has, lacks, best):
    monkeypatch.setattr("platform.machine", lambda: "AMD64")
    features = {one[1:]: one[1:] != lacks for one in portable.levels()[has].features.split(",")}
    host = portable.binding.FeatureMap(features)
    monkeypatch.setattr(portable.binding, "get_host_cpu_features", lambda: host)
    assert portable.runnable_levels.__wrapped__()[0].title == f"x86-64-{best}"


UNCACHED = """
import warnings, numpy as np
from numba.core import compiler, cpu, dispatcher
{change}
from ridgematch.errors import warn
from ridgematch.extract.ridges.thinning import thin
assert thin(np.ones((9, 9), np.uint8)).sum() == 1
with warnings.catch_warnings(record=True) as caught:
    warn([]), warn([])
print(*(one.message.code for one in caught))
"""
RENAME_CACHE = """
import inspect
for name, method in list(vars(dispatcher.Dispatcher).items()):
    if inspect.isfunction(method) and "_cache" in method.__code__.co_names:
        names = tuple("_kept" if one == "_cache" else one for one in method.__code__.co_names)
        method.__code__ = method.__code__.replace(co_names=names)
"""
RENAME_LIBRARY = "from numba.core import codegen; del codegen.JITCodeLibrary"


@pytest.mark.parametrize(
    ("change", "is_warm", "said"),
    [
        ("", True, ""),
        ("del compiler.CompileResult._rebuild", True, "uncached"),
        ("del compiler.CompileResult._reduce", False, "uncached"),
        (RENAME_CACHE, False, "uncached"),
        ("del cpu.CPUTargetOptions.__base__._nrt", False, ""),
        (RENAME_LIBRARY, False, ""),
    ],
    ids=["nothing", "_rebuild", "_reduce", "_cache", "_nrt", "JITCodeLibrary"],
)
def test_without_numba_s_private_names_it_runs_and_says_so_once(
    warmed, tmp_path, change, is_warm, said
):
    command = [sys.executable, "-c", UNCACHED.format(change=change)]
    environment = with_cache(warmed if is_warm else tmp_path)
    assert subprocess.check_output(command, env=environment, text=True).strip() == said


INTERPRETED = """
import sys, numpy as np, ridgematch as rm
from ridgematch.match import first_pass
small, whole = rm.extract_template(np.load(sys.argv[1]), 500), rm.load_template(sys.argv[2])
keys = first_pass.joined([first_pass.keys_of(small, True), first_pass.keys_of(whole, True)])
votes = first_pass.coarse_scores(keys[:1], keys, first_pass.briefs_of(keys), True)
print(len(small), rm.compare(small, whole).score, rm.compare(whole, whole).score, *votes)
"""


def test_kernels_run_as_plain_python_with_the_same_results(tmp_path):
    np.save(tmp_path / "small.npy", grey_of("101_2")[130:258, 80:208])
    command = [sys.executable, "-c", INTERPRETED, tmp_path / "small.npy", STORED / "version-1.rmt"]
    compiled, interpreted = (
        np.array(subprocess.check_output(command, env=os.environ | switch).split(), float)
        for switch in ({}, {"NUMBA_DISABLE_JIT": "1"})
    )
    assert compiled[1] > 100
    np.testing.assert_allclose(interpreted, compiled, rtol=0.01)
