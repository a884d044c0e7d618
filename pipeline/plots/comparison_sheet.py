"""Why two prints did or did not match."""

from collections.abc import Callable

import cv2
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from ..extract.template import positions
from ..match import Match
from ..notices.wording import shown
from .drawing import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    Backdrop,
    backdrop_of,
    draw_backdrop,
    draw_minutiae,
    minutia_legend,
    short_name,
)
from .lettering import families_for
from .shown_print import ShownPrint, marked_image

Motion = Callable[[np.ndarray], np.ndarray]

_GAP = 24  # pixels between the two prints
_CANVAS = 900  # most pixels across the overlay


def comparison_sheet(
    first: ShownPrint, second: ShownPrint, result: Match, threshold: float, is_narrow: bool = False
) -> Figure:
    """The pairs and the overlay above, the score and pruning below; for a phone, in a column."""
    figure, (pairs, overlay, score, pruning) = _column() if is_narrow else _two_rows()
    draw_pairs(pairs, first, second, result.pairs, 10 if is_narrow else 30)
    minutia_legend(pairs, first.template, second.template)
    names = "" if is_narrow else f"{short_name(first)} and {short_name(second)}: "
    pairs.set_title(f"{names}{len(result.pairs)} pairs", fontfamily=families_for(names))
    _draw_overlay(overlay, first, second, result)
    _draw_score(score, result.score, threshold)
    _draw_pruning(pruning, result.history, len(result.pairs))
    if is_narrow:
        score.set_xlabel("Score")
    return figure


def _two_rows() -> tuple[Figure, np.ndarray]:
    figure = Figure(figsize=(12, 7.8))
    margins = {"left": 0.02, "right": 0.98, "top": 0.95, "bottom": 0.07}
    shares = {"width_ratios": (1.8, 1), "height_ratios": (3.6, 1), "hspace": 0.28, "wspace": 0.1}
    return figure, figure.subplots(2, 2, gridspec_kw=margins | shares).ravel()


def _column() -> tuple[Figure, np.ndarray]:
    figure = Figure(figsize=(3.8, 10))
    margins = {"left": 0.1, "right": 0.96, "top": 0.97, "bottom": 0.05}
    shares = {"height_ratios": (2.6, 3.6, 0.7, 1.3), "hspace": 0.45}
    return figure, figure.subplots(4, gridspec_kw=margins | shares)


def draw_pairs(
    axes: Axes,
    first: ShownPrint,
    second: ShownPrint,
    pairs: tuple[tuple[int, int], ...],
    size: float = 30,
) -> None:
    """Two prints side by side, with their paired minutiae joined.

    Whoever marked a print wants to check its ridges, so there the pairs are numbered instead.
    """
    left, ends, tallest = 0, [], 0
    for side, subject in enumerate((first, second)):
        backdrop = backdrop_of(subject)
        shift = left - backdrop.origin[0], -backdrop.origin[1]
        draw_backdrop(axes, backdrop, shift)
        draw_minutiae(axes, subject.template, shift, size)
        ends.append(positions(subject.template)[[pair[side] for pair in pairs]] + shift)
        left, tallest = left + backdrop.image.shape[1] + _GAP, max(tallest, backdrop.image.shape[0])
    if marked_image(first.template) or marked_image(second.template):
        _number(axes, ends, order=np.argsort([i for i, _ in pairs]))
    else:
        lines = list(np.stack(ends, 1))
        axes.add_collection(LineCollection(lines, colors=GREEN, linewidths=0.8, alpha=0.75))
    axes.set(xlim=(0, left - _GAP), ylim=(tallest, 0))


def _number(axes: Axes, ends: list[np.ndarray], order: np.ndarray) -> None:
    halo = [withStroke(linewidth=2, foreground="white")]
    for points in ends:
        for number, point in enumerate(points[order].tolist(), 1):
            axes.annotate(
                str(number), point, (3, 3), textcoords="offset points", size=7, path_effects=halo
            )


def _draw_overlay(axes: Axes, first: ShownPrint, second: ShownPrint, found: Match) -> None:
    axes.set_axis_off()
    transform = found.transform
    if transform is None:
        axes.text(
            0.5, 0.5, "No alignment was found", ha="center", color=GREY, transform=axes.transAxes
        )
        return
    middle = positions(second.template)[[k for _, k in found.pairs]].mean(0)
    motions: list[Motion] = [
        lambda at: middle + found.scale * (transform.apply(at) - middle),
        np.asarray,
    ]
    points = [
        motion(positions(one.template))
        for motion, one in zip(motions, (first, second), strict=True)
    ]
    low, high = np.vstack(points).min(0) - 50, np.vstack(points).max(0) + 50
    a, b = (
        _ink(backdrop_of(one), motion, low, high)
        for motion, one in zip(motions, (first, second), strict=True)
    )
    colours = 1 - np.dstack([0.05 * a + 0.6 * b, 0.4 * a + 0.35 * b, 0.65 * a + 0.05 * b])
    axes.imshow(colours.clip(0, 1), extent=(low[0], high[0], high[1], low[1]))
    axes.scatter(
        points[0][:, 0],
        points[0][:, 1],
        s=46,
        facecolors="none",
        edgecolors=ORANGE,
        linewidths=1.5,
        label="first",
    )
    axes.scatter(points[1][:, 0], points[1][:, 1], s=12, color=BLUE, label="second")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
    axes.set_title(f"Aligned rigidly (turned {np.degrees(transform.rotation):.0f}\N{DEGREE SIGN})")


def _ink(backdrop: Backdrop, motion: Motion, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The darkness of a moved print, on the canvas from `low` to `high`."""
    zoom = min(1.0, _CANVAS / (high - low).max())
    width, height = ((high - low) * zoom).astype(int)
    if not any(backdrop.image.strides):
        return np.zeros((height, width))
    corner, along_x, along_y = (
        motion(np.add(backdrop.origin, [(0, 0), (1, 0), (0, 1)])) - low
    ) * zoom
    matrix = np.column_stack([along_x - corner, along_y - corner, corner])
    return 0.8 * cv2.warpAffine(1 - backdrop.image, matrix, (width, height))


def _draw_score(axes: Axes, score: float, threshold: float) -> None:
    is_match = score >= threshold
    axes.barh([0], [score], height=0.5, color=GREEN if is_match else GREY)
    axes.axvline(threshold, color="black")
    axes.annotate(f" threshold {shown(threshold)}", (threshold, 0.42), va="center")
    axes.set(xlim=(0, 1.05 * max(score, 1.5 * threshold, 1)), ylim=(-0.5, 0.6), yticks=[])
    axes.set_xlabel("Score (20: 1 impostor in 100 gets this far; 40: 1 in 10,000)")
    axes.set_title(f"{'Match' if is_match else 'No match'}: score {shown(score)}")
    axes.spines[["left", "top", "right"]].set_visible(False)


def _draw_pruning(axes: Axes, history: tuple[int, ...], paired: int) -> None:
    axes.plot(history, color=BLUE, marker="o", markersize=4, label="in the queue")
    axes.axhline(paired, color=GREEN, linestyle="--", label="paired in the end")
    axes.set(
        title="Pairs over the iterations",
        xlabel="Iteration",
        ylim=(0, 1.45 * max(*history, paired, 1)),
    )
    axes.set_xlim(-0.5, max(len(history), 2) - 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, fontsize="small", ncols=2, loc="upper right")
    axes.spines[["top", "right"]].set_visible(False)
