import json
import os
import shutil
from importlib import import_module

import cv2
import numpy as np
import pytest
from PIL import Image

from ridgematch.extract.fingers.photo import network as fingertips
from ridgematch.extract.locator.network import look_at
from ridgematch.extract.ridges.network import read_ridges
from ridgematch.extract.ridges.normalization import normalize
from samples.cloth import texture
from tests.helpers import PHOTOS, ROOT, SAMPLES
from training.augmentation.copies import Change
from training.model_folders import HELD_OUT, record_held_out, shipped_models


@pytest.fixture
def torch():
    return import_module("torch") if os.environ.get("CI") else pytest.importorskip("torch")


def test_a_fit_is_never_labelled_as_holding_out_what_its_networks_have_seen(tmp_path):
    folder = tmp_path / "fit"
    record_held_out(folder, ["A"])
    record_held_out(folder, ["B"])
    (folder / "ridges.npz").touch()
    record_held_out(folder, ["B"])
    for names in (["A"], ["A", "B"], []):
        with pytest.raises(SystemExit, match="its networks held out B"):
            record_held_out(folder, names)
    assert (folder / HELD_OUT).read_text() == "B\n"


def synthetic_data(folder):
    """Two databases of the synthetic samples, and scenes of synthetic cloth."""
    for number, file in enumerate(sorted(SAMPLES.iterdir())):
        (database := folder / "images" / "AB"[number // 12]).mkdir(parents=True, exist_ok=True)
        shutil.copy(file, database)
    for name, side in (("photos/cid22_1.png", 300), ("materials/cloth.png", 124)):
        (file := folder / "scenes" / name).parent.mkdir(parents=True)
        Image.fromarray(texture("weave", 0)[:side, :side]).save(file)


@pytest.mark.slow
def test_every_step_of_the_training_runs_and_makes_a_model_of_the_shipped_shape(
    tmp_path, monkeypatch, torch
):
    """Models trained so briefly find nothing, so each step runs on the shipped ones."""
    from training import __main__ as training

    synthetic_data(tmp_path)
    monkeypatch.setenv("RIDGEMATCH_DATA", str(tmp_path))
    monkeypatch.setattr("sys.argv", ["training", str(tmp_path / "fit")])
    for name, value in {
        **dict.fromkeys(["__main__.use_models", "fitting.use_models"], lambda folder: None),
        "__main__.NETWORKS": {name: (fit, 2) for name, (fit, _) in training.NETWORKS.items()},
        "augmentation.copies.CHANGES": [Change(1, True, True)],
        "descriptors.STEPS": 2,
        "fitting.STEPS": 2,
        "residue.FRAMES": 6,
        "scales.LEAST_EVENTS": 0.001,
    }.items():
        monkeypatch.setattr(f"training.{name}", value)
    training.main()
    for shipped in shipped_models():
        made, old = (arrays_of(file) for file in (tmp_path / "fit" / shipped.name, shipped))
        assert {name: one.shape for name, one in made.items()} == {
            name: one.shape for name, one in old.items()
        }
        assert all(np.isfinite(one).all() for one in made.values())


def arrays_of(file):
    """Of a score scale, whose knots vary in number, the last."""
    if file.suffix == ".json":
        return {name: np.array(knots[-1]) for name, knots in json.loads(file.read_text()).items()}
    with np.load(file) as arrays:
        return dict(arrays)


def test_a_stopped_training_goes_on_from_its_checkpoint(tmp_path, monkeypatch, torch):
    from training import networks

    monkeypatch.setattr(networks, "_REPORT", 2)
    run, seen = networks.Run(tmp_path / "a.npz", 6, 0.01), []

    def train(stop):
        network = networks.BlockNetwork({"only": (2, 2, 1)})

        def losses(_rng):
            seen.append(network.kernels["only"].tolist())
            if len(seen) == stop:
                raise KeyboardInterrupt
            return network.convolve("only", torch.ones(1, 2, 1, 1)).ravel() ** 2

        networks.fit(network, losses, run)

    with pytest.raises(KeyboardInterrupt):
        train(stop=5)
    train(stop=None)
    assert (len(seen), seen[5]) == (7, seen[4])
    assert [file.name for file in tmp_path.iterdir()] == ["a.npz"]


def test_the_locator_runs_as_it_was_trained(grey, torch):
    from training.locator.network import LocatorNetwork, blocks_of

    network, image = LocatorNetwork(), cv2.pyrDown(grey)
    network.load(ROOT / "extract/models/locator.npz")
    with torch.no_grad():
        output = network(torch.tensor(blocks_of(image)).permute(2, 0, 1)[None])[0].numpy()
    np.testing.assert_allclose(look_at(image).skin, output[0], atol=0.4)


def test_the_ridge_network_runs_as_it_was_trained(grey, torch):
    from training.ridges.network import PLAIN, RidgeNetwork, blocks_of

    network = RidgeNetwork()
    network.load(ROOT / "extract/models/ridges.npz")
    with torch.no_grad():
        output = network(torch.tensor(blocks_of(grey)).permute(2, 0, 1)[None])[0].numpy()
    np.testing.assert_allclose(read_ridges(normalize(grey)).plain, output[PLAIN], atol=0.5)


@pytest.mark.parametrize("size", [(224, 168), (16, 96), (96, 16)])
def test_so_does_the_one_that_finds_fingertips(size, torch):
    from training.fingertips.network import FingertipNetwork

    network = FingertipNetwork()
    network.load(ROOT / "extract/models/fingertips.npz")
    image = np.array(Image.open(PHOTOS[0]).resize(size))
    padding = [(8, 8 + -side % 16) for side in size[::-1]]
    padded = torch.tensor(np.pad(image, [*padding, (0, 0)], constant_values=128) / 64 - 2).float()
    with torch.no_grad():
        tip = network(padded.permute(2, 0, 1)[None])[0, 1, 4:, 4:].sigmoid().numpy()
    found = fingertips.look_at(image).tip
    np.testing.assert_allclose(found, tip[: len(found), : found.shape[1]], atol=0.1)


@pytest.mark.parametrize(
    "folder", sorted(ROOT.glob("training/held-out/*")), ids=lambda one: one.name
)
def test_the_held_out_models_fit_today_s_code(folder):
    own = [file for file in shipped_models() if (folder / file.name).exists()]
    assert len(own) >= len(shipped_models()) - 2
    for shipped in own:
        made, old = (arrays_of(file) for file in (folder / shipped.name, shipped))
        assert [one.shape for one in made.values()] == [one.shape for one in old.values()]
