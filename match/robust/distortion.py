"""Skin distortion: pair minutiae one by one while bending U to fit V.

What a rigid motion leaves over is taken as a smooth random field (a Gaussian process). Each new
pair pins the field down near it, so the search tightens where pairs are and stays loose far from
them. A pair is worth its log odds against chance; an implausible bend therefore earns little.
"""

import numpy as np

from ...extract.compiling import Record, count_bits, inline, step
from ..core.geometry import HALF, ONE, ZERO, moved, rotation, turned, wrapped
from ..core.records import MAX_LINKS
from ..preparation.descriptors import likeness

_Plane = tuple[np.float32, np.float32, np.float32]


@step
def pair_under_distortion(
    u: Record, v: Record, settings: Record, work: Record, fit: Record
) -> None:
    """From `fit.motion`, fill in the pairs of `fit` and its displacement field."""
    links = _link_nearby(u, v, settings, work, fit)
    fit.count = 0
    fit.total_gain = fit.strain = 0
    while links:
        best, gain = _best_link(u.count, work, links, settings)
        if gain <= 0:
            break
        i, k = work.link_i[best], work.link_k[best]
        pair = fit.count
        fit.i[pair], fit.k[pair], fit.gain[pair] = i, k, gain
        fit.x[pair], fit.y[pair] = work.x[i], work.y[i]
        _pin(u.count, i, work.link_x[best], work.link_y[best], settings, work, fit)
        fit.count += 1
        fit.total_gain += gain
        links = _drop_links(work, links, i, k)
    _solve_pulls(work, fit)


@inline
def closeness(squared_distance: np.float32, bend_range: np.float32) -> np.float32:
    """How alike the local displacement is at two points this far apart, from 1 to 0."""
    return bend_range * bend_range / (bend_range * bend_range + squared_distance)


@inline
def covariance(
    x: np.float32, y: np.float32, z: np.float32, t: np.float32, settings: Record, fit: Record
) -> np.float32:
    """Relate the displacements at (x, y) and (z, t) by a shift, a stretch and a local bend."""
    lever = (x - fit.centre_x) * (z - fit.centre_x) + (y - fit.centre_y) * (t - fit.centre_y)
    bend = (
        settings.bend
        * settings.bend
        * closeness((x - z) * (x - z) + (y - t) * (y - t), settings.bend_range)
    )
    return settings.shift * settings.shift + settings.stretch * settings.stretch * lever + bend


@inline
def displacement(
    x: np.float32, y: np.float32, settings: Record, fit: Record
) -> tuple[np.float32, np.float32]:
    """What to add to a rigidly moved point of U to reach its place in V."""
    dx = dy = ZERO
    for pair in range(fit.count):
        share = covariance(x, y, fit.x[pair], fit.y[pair], settings, fit)
        dx += share * fit.pull_x[pair]
        dy += share * fit.pull_y[pair]
    return dx, dy


@inline
def affine_part(settings: Record, fit: Record) -> tuple[_Plane, _Plane]:
    """`displacement` without the local bend: for each axis a constant, and slopes in x and y."""
    return _plane(fit.pull_x, settings, fit), _plane(fit.pull_y, settings, fit)


@inline
def _plane(pull: np.ndarray, settings: Record, fit: Record) -> _Plane:
    shift = by_x = by_y = ZERO
    for pair in range(fit.count):
        lever = settings.stretch * settings.stretch * pull[pair]
        shift += settings.shift * settings.shift * pull[pair]
        by_x += lever * (fit.x[pair] - fit.centre_x)
        by_y += lever * (fit.y[pair] - fit.centre_y)
    return shift - by_x * fit.centre_x - by_y * fit.centre_y, by_x, by_y


@inline
def _link_nearby(u: Record, v: Record, settings: Record, work: Record, fit: Record) -> int:
    """List the pairs that could still be made, with the part of their gain that is fixed."""
    theta = rotation(fit.motion)
    least_cosine = np.cos(settings.direction_limit * settings.direction_jitter)
    links = 0
    for i in range(u.count):
        x, y = moved(fit.motion, u.x[i], u.y[i])
        work.x[i], work.y[i], work.shift_x[i], work.shift_y[i] = x, y, 0, 0
        work.variance[i] = covariance(x, y, x, y, settings, fit)
        out = np.sqrt((x - fit.centre_x) ** 2 + (y - fit.centre_y) ** 2)
        slack = settings.slack + settings.slack_growth * out
        cos, sin = turned(fit.motion.cos, fit.motion.sin, u.cos[i], u.sin[i])
        for first in range(0, v.count, 32):
            nearby = _nearby(v, first, x, y, slack, cos, sin, least_cosine)
            while nearby and links < MAX_LINKS:
                k = first + np.int64(count_bits((nearby - 1) & ~nearby))  # the lowest bit
                nearby &= nearby - 1
                turn = wrapped(u.direction[i] + theta - v.direction[k]) / settings.direction_jitter
                work.link_i[links], work.link_k[links] = i, k
                work.link_x[links], work.link_y[links] = v.x[k] - x, v.y[k] - y
                work.link_gain[links] = (
                    settings.pair_gain
                    + settings.likeness_gain * likeness(work.hamming[i, k], settings)
                    - HALF * (turn * turn + u.crowding[i] + v.crowding[k])
                )
                links += 1
    return links


@inline
def _nearby(
    v: Record,
    first: int,
    x: np.float32,
    y: np.float32,
    slack: np.float32,
    cos: np.float32,
    sin: np.float32,
    least_cosine: np.float32,
) -> np.int64:
    """A bit for each of 32 minutiae that is near and points alike. Empty places point nowhere."""
    bits = np.uint32(0)
    for lane in range(32):
        k = np.uintp(first + lane)
        dx, dy = v.x[k] - x, v.y[k] - y
        fits = (dx * dx + dy * dy < slack * slack) & (
            cos * v.cos[k] + sin * v.sin[k] > least_cosine
        )
        bits = np.uint32(bits | (np.uint32(1 << lane) if fits else np.uint32(0)))
    return np.int64(bits)


@inline
def _best_link(count: int, work: Record, links: int, settings: Record) -> tuple[int, np.float32]:
    """The link with the highest log odds, given where the field now expects each minutia."""
    noise = settings.jitter * settings.jitter
    for i in range(count):
        work.precision[i] = ONE / (work.variance[i] + noise)
        # 4 (r^(1/4) - 1) is near ln r, and far cheaper.
        work.vagueness[i] = np.float32(4) * (np.sqrt(np.sqrt(noise * work.precision[i])) - ONE)
    best, highest = 0, ZERO
    for link in range(links):
        own = np.uint32(work.link_i[link])
        dx, dy = work.link_x[link] - work.shift_x[own], work.link_y[link] - work.shift_y[own]
        surprise = HALF * (dx * dx + dy * dy) * work.precision[own]
        gain = work.link_gain[link] + work.vagueness[own] - surprise
        if gain > highest:
            best, highest = link, gain
    return best, highest


@inline
def _pin(
    count: int, i: int, dx: np.float32, dy: np.float32, settings: Record, work: Record, fit: Record
) -> None:
    """Condition the field on minutia i moving by (dx, dy): one more row of a Cholesky factor."""
    pair, x, y = fit.count, work.x[i], work.y[i]
    deviation = np.sqrt(work.variance[i] + settings.jitter * settings.jitter)
    surprise_x, surprise_y = (dx - work.shift_x[i]) / deviation, (dy - work.shift_y[i]) / deviation
    row = work.factor[pair]
    for other in range(count):
        row[other] = covariance(work.x[other], work.y[other], x, y, settings, fit)
    for earlier in range(pair):
        before = work.factor[earlier]
        shared = before[i]
        for other in range(count):
            row[other] -= shared * before[other]
    for other in range(count):
        row[other] /= deviation
        work.shift_x[other] += row[other] * surprise_x
        work.shift_y[other] += row[other] * surprise_y
        work.variance[other] = max(work.variance[other] - row[other] * row[other], ZERO)
    work.doubt[pair] = deviation
    fit.pull_x[pair], fit.pull_y[pair] = surprise_x, surprise_y
    fit.strain += surprise_x * surprise_x + surprise_y * surprise_y


@inline
def _drop_links(work: Record, links: int, i: int, k: int) -> int:
    """Remove the links that share a minutia with a new pair."""
    link = 0
    while link < links:
        if work.link_i[link] == i or work.link_k[link] == k:
            links -= 1
            work.link_i[link], work.link_k[link] = work.link_i[links], work.link_k[links]
            work.link_x[link], work.link_y[link] = work.link_x[links], work.link_y[links]
            work.link_gain[link] = work.link_gain[links]
        else:
            link += 1
    return links


@inline
def _solve_pulls(work: Record, fit: Record) -> None:
    """Back-substitute, turning each pair's surprise into its coefficient in `displacement`."""
    for pair in range(fit.count - 1, -1, -1):
        x, y = fit.pull_x[pair], fit.pull_y[pair]
        for later in range(pair + 1, fit.count):
            x -= work.factor[pair, fit.i[later]] * fit.pull_x[later]
            y -= work.factor[pair, fit.i[later]] * fit.pull_y[later]
        fit.pull_x[pair], fit.pull_y[pair] = x / work.doubt[pair], y / work.doubt[pair]
