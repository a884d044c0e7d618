"""A photo at every half of its size, from which views at any angle and scale are cut."""

from typing import NamedTuple

import cv2
import numpy as np

from .network import OUTSIDE

_WELL_LIT = 130  # grey level of a photo's lightest parts


class Frame(NamedTuple):
    """A grid of pixels laid on a photo. Places are x + iy."""

    middle: complex
    step: complex  # in the photo, from one of its pixels to the next on the right
    size: tuple[int, int]

    def in_photo(self, own: np.ndarray) -> np.ndarray:
        return self.middle + self.step * (own - complex(self.size[0] - 1, self.size[1] - 1) / 2)

    def places(self) -> np.ndarray:
        """Give the place in the photo of each of its pixels."""
        return self.in_photo(np.arange(self.size[0]) + 1j * np.arange(self.size[1])[:, None])

    def coarser(self, factor: float) -> "Frame":
        """Cover the same area with fewer pixels."""
        width, height = (round(side / factor) for side in self.size)
        return Frame(self.middle, self.step * factor, (width, height))


class Pyramid:
    """Takes 8-bit RGB or grey, and gives RGB."""

    def __init__(self, photo: np.ndarray) -> None:
        self._levels = [photo]
        self.height, self.width = photo.shape[:2]
        sample = photo[:: 1 + self.height // 48, :: 1 + self.width // 48]
        self._gain = max(_WELL_LIT / max(float(np.quantile(sample, 0.99)), 15), 1)

    def thumbnail(self, longer_side: int) -> Frame:
        """The frame that shows all of it. Its sides are even."""
        step = max(self.width, self.height) / longer_side
        width, height = (2 * max(round(side / step / 2), 1) for side in (self.width, self.height))
        return Frame(complex(self.width - 1, self.height - 1) / 2, step, (width, height))

    def contains(self, places: np.ndarray) -> np.ndarray:
        x, y = places.real, places.imag
        return (x >= 0) & (x <= self.width - 1) & (y >= 0) & (y <= self.height - 1)

    def view(self, frame: Frame) -> np.ndarray:
        """Show it as the network wants it: brightened if it is dark, and grey beyond its edges."""
        places = frame.places()
        pixels = cv2.convertScaleAbs(
            self.at(places, abs(frame.step), cv2.INTER_LINEAR), alpha=self._gain
        )
        pixels[~self.contains(places)] = OUTSIDE
        return pixels

    def at(self, places: np.ndarray, step: float, method: int = cv2.INTER_CUBIC) -> np.ndarray:
        """The colours there. `step` is about how far they lie apart, so that none alias."""
        level = max(int(np.log2(step) + 0.3), 0)
        while len(self._levels) <= level:
            last = self._levels[-1]
            size = max(last.shape[1] // 2, 1), max(last.shape[0] // 2, 1)
            even = last[: 2 * size[1], : 2 * size[0]]
            self._levels.append(cv2.resize(even, size, interpolation=cv2.INTER_AREA))
        own = ((places + 0.5 + 0.5j) / 2**level - 0.5 - 0.5j).astype(np.complex64)
        x, y = np.ascontiguousarray(own.real), np.ascontiguousarray(own.imag)
        pixels = cv2.remap(self._levels[level], x, y, method, borderMode=cv2.BORDER_REPLICATE)
        return pixels if pixels.ndim == 3 else cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB)
