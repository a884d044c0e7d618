"""The ridge network and its fixed-point arithmetic. Start reading at `unet.read_ridges`."""

from .unet import GRAIN, MIN_SIDE, Prediction, read_ridges

__all__ = ["GRAIN", "MIN_SIDE", "Prediction", "read_ridges"]
