import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

import ridgematch as rm
from ridgematch.evaluation.design.naming import Naming
from ridgematch.evaluation.design.protocols import design_of
from ridgematch.evaluation.experiment import run_evaluations
from ridgematch.input.options import ReadOptions
from ridgematch.parallel.executors import open_executor
from tests.helpers import IMPOSTOR, MATE, PRINT, SAMPLES, bare, run


def test_the_matrix_holds_what_compare_gives_on_any_number_of_threads(templates):
    everyone = [*templates.values(), *map(bare, templates.values())]
    matrix = rm.score_matrix(everyone[:40], everyone, jobs=1)
    assert matrix.shape == (40, 48)
    np.testing.assert_array_equal(rm.score_matrix(everyone[:40], everyone, jobs=3), matrix)
    assert matrix[1].tolist() == [rm.compare(everyone[1], other).score for other in everyone]
    assert rm.score_matrix([], everyone).shape == (0, 48)


def test_calls_from_many_threads_agree():
    pairs = [(PRINT, other) for other in sorted(SAMPLES.iterdir())]
    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(lambda pair: rm.compare(*pair), pairs))
    assert together == [rm.compare(*pair) for pair in pairs]


def test_the_operating_point():
    assert rm.compare(PRINT, MATE).threshold == 40
    assert rm.compare(PRINT, MATE, fmr=0.01).threshold == 20
    assert rm.compare(PRINT, MATE, threshold=rm.compare(PRINT, MATE).score)
    assert not rm.compare(PRINT, MATE, threshold=1000)
    assert not rm.compare(PRINT, IMPOSTOR)


@pytest.mark.parametrize(
    "options",
    [
        {"fmr": 0},
        {"fmr": 1},
        {"fmr": float("nan")},
        {"threshold": -1},
        {"threshold": float("nan")},
        {"fmr": 0.1, "threshold": 3},
        {"matcher": "best"},
    ],
)
def test_impossible_options(options):
    with pytest.raises(rm.RidgematchError):
        rm.compare(PRINT, MATE, **options)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes on loopback, in a folder without the prints."""
    with LocalCluster(
        n_workers=0, host="127.0.0.1", protocol="tcp", dashboard_address="127.0.0.1:0"
    ) as scheduler:
        address = scheduler.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host=127.0.0.1"]
        options = [
            "--nthreads=1",
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address=127.0.0.1:0",
        ]
        workers = [
            subprocess.Popen(command + options, cwd=tmp_path, stderr=subprocess.DEVNULL)
            for _ in range(2)
        ]
        try:
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=60)
            yield address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_results(
    cluster, tmp_path, monkeypatch, templates
):
    address, workers = cluster
    monkeypatch.chdir(SAMPLES.parent)
    folder = SAMPLES.relative_to(SAMPLES.parent)

    def kill_one_midway(_task, done, total):
        if done < total:
            workers[0].kill()

    with open_executor(scheduler=address) as executor:
        (remote,) = run_evaluations(
            design_of(folder, "all", Naming()),
            ["default"],
            ReadOptions(),
            executor,
            kill_one_midway,
        )
    assert workers[0].wait(10) != 0
    assert not remote.failures
    np.testing.assert_array_equal(remote.scores, rm.evaluate(folder).scores)
    assert run("extract", folder, "-o", tmp_path / "out", "--scheduler", address).exit_code == 0
    assert rm.load_template(tmp_path / "out/101_1.rmt") == templates["101_1"]


def test_a_cluster_finds_the_same_duplicates(cluster, templates, tmp_path, monkeypatch):
    address, _ = cluster
    monkeypatch.setattr("ridgematch.gallery.search.duplicates._EXHAUSTIVE", 0)
    monkeypatch.setattr("ridgematch.gallery.search.likely_pairs._PROBES", 7)
    with rm.Gallery(tmp_path / "people.db") as gallery:
        gallery.add_all(templates.items())
        local = gallery.duplicates()
        assert gallery.duplicates(scheduler=address) == local
    assert {first[:3] == second[:3] for first, second, _ in local} == {True}
    listed = run("gallery", "duplicates", tmp_path / "people.db", "--scheduler", address).stdout
    assert listed.startswith(f"{len(local)} pairs")


def test_a_list_of_files_is_read_side_by_side_and_a_generator_in_turn(tmp_path):
    files, again = [SAMPLES / f"10{finger}_1.png" for finger in range(1, 7)], tmp_path / "scan.png"
    scores = rm.score_matrix(files, [MATE], jobs=3)
    assert (scores[:, 0] >= 40).tolist() == [True] + [False] * 5
    one_by_one = (shutil.copyfile(file, again) for file in files)
    np.testing.assert_array_equal(rm.score_matrix(one_by_one, [MATE], jobs=3), scores)
    with pytest.raises(rm.RidgematchError, match="probe 6"):
        rm.score_matrix([*files, b"first fault", b"second fault"], [MATE], jobs=3)
