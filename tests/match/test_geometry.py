import numpy as np

from ridgematch.extract.compiling import step
from ridgematch.match.core.geometry import rotation
from ridgematch.match.core.records import MOTION


def test_the_rotation_of_a_motion_is_its_angle():
    angles = np.linspace(-np.pi, np.pi, 721)[1:-1]
    motions = np.zeros(len(angles), MOTION)
    motions["cos"], motions["sin"] = np.cos(angles), np.sin(angles)
    angle_of = step(lambda motion: rotation(motion))
    np.testing.assert_allclose([angle_of(one) for one in motions], angles, atol=1e-5)
