"""The entropy coding of WSQ: Huffman codes for runs of zeros and for bin indices."""

import heapq
from typing import Any, NamedTuple

import numpy as np

from ....extract.compiling import inline, kernel

_LONGEST_CODE = 16
# Symbols from 1 are runs of so many zeros. These six escape to a number in the bits that follow.
_PLUS_8, _MINUS_8, _PLUS_16, _MINUS_16, _ZEROS_8, _ZEROS_16 = range(101, 107)
_BIN_ZERO = 180  # the symbols after them are bin indices, counted from this one
_LAST_SYMBOL, _LONGEST_RUN = 254, 65_535


class HuffmanTable(NamedTuple):
    """How many codes have each length from 1 to 16 bits, and their symbols, shortest first."""

    counts: bytes
    symbols: bytes


class CodedBlock(NamedTuple):
    """Coded data, and the table to read it with."""

    table: HuffmanTable
    intervals: list[bytes]  # between restart markers


def decode_blocks(blocks: list[CodedBlock], count: int) -> np.ndarray:
    """The bin indices of all blocks, which must be `count` in all."""
    bins, filled = np.zeros(count, np.int32), 0
    for table, intervals in blocks:
        lengths, symbols = _lookup(table)
        for coded in intervals:
            padded = np.frombuffer(coded + b"\xff" * 8, np.uint8)  # `_peek` reads ahead
            filled = _decode(padded, 8 * len(coded), lengths, symbols, bins, filled)
            if filled < 0:
                raise ValueError("WSQ data that cannot be decoded")
    if filled != count:
        raise ValueError("WSQ data that ends early")
    return bins


def _lookup(table: HuffmanTable) -> np.ndarray:
    """Map any 16 bits to the length and the symbol of the code that they start with, or to 0."""
    lengths, spans = _lengths_and_spans(table)
    if spans.sum() > 1 << _LONGEST_CODE:
        raise ValueError("a WSQ Huffman table with too many codes")
    lookup = np.zeros((2, 1 << _LONGEST_CODE), np.uint8)
    lookup[:, : spans.sum()] = np.repeat([lengths, list(table.symbols)], spans, axis=1)
    return lookup


def _lengths_and_spans(table: HuffmanTable) -> tuple[np.ndarray, np.ndarray]:
    """Count each code's bits, and how many of the numbers of 16 bits start with it."""
    lengths = np.repeat(np.arange(1, _LONGEST_CODE + 1), list(table.counts))
    return lengths, 1 << (_LONGEST_CODE - lengths)


@kernel
def _decode(
    data: np.ndarray,
    bits: int,
    lengths: np.ndarray,
    symbols: np.ndarray,
    bins: np.ndarray,
    filled: int,
) -> int:
    """Fill `bins` on from `filled`; returns how far, or -1 for a bad code or too many bins."""
    at = 0
    while at < bits:
        code = _peek(data, at, _LONGEST_CODE)
        length, symbol = np.int64(lengths[code]), np.int64(symbols[code])
        width = _escape_width(symbol)
        if length == 0 or at + length + width > bits:
            # Ones fill up the last byte, and some encoders add a whole byte of them.
            return filled if bits - at < _LONGEST_CODE else -1
        count, value = _run_of(symbol, _peek(data, at + length, width))
        if count == 0 or filled + count > len(bins):
            return -1
        bins[filled] = value
        filled, at = filled + count, at + length + width
    return filled


@inline
def _peek(data: np.ndarray, at: int, width: int) -> int:
    """Up to 16 bits as a number, from bit `at` on."""
    first = at // 8
    window = (
        np.int64(data[first]) << 16 | np.int64(data[first + 1]) << 8 | np.int64(data[first + 2])
    )
    return int(window >> (24 - at % 8 - width)) & ((1 << width) - 1)


@inline
def _escape_width(symbol: int) -> int:
    if symbol in (_PLUS_8, _MINUS_8, _ZEROS_8):
        return 8
    return 16 if symbol in (_PLUS_16, _MINUS_16, _ZEROS_16) else 0


@inline
def _run_of(symbol: int, number: int) -> tuple[int, int]:
    """How many bins a symbol stands for, and their value; only zeros come in runs."""
    if symbol < _PLUS_8:
        return symbol, 0
    if symbol in (_ZEROS_8, _ZEROS_16):
        return number, 0
    if symbol in (_PLUS_8, _PLUS_16):
        return 1, number
    return 1, -number if symbol in (_MINUS_8, _MINUS_16) else symbol - _BIN_ZERO


def encode_blocks(blocks: list[np.ndarray]) -> list[CodedBlock]:
    """Blocks of bin indices that share one table. Those without any are left out."""
    tokens = [_tokens(bins) for bins in blocks if bins.size]
    if not tokens:
        return []
    table = _table_for(sum(np.bincount(symbols, minlength=256) for symbols, _ in tokens))
    codes, lengths = np.zeros((2, 256), np.int64)
    own, spans = _lengths_and_spans(table)
    lengths[list(table.symbols)] = own
    codes[list(table.symbols)] = (np.cumsum(spans) - spans) // spans
    widths = np.zeros(256, np.int64)
    widths[[_PLUS_8, _MINUS_8, _ZEROS_8]], widths[[_PLUS_16, _MINUS_16, _ZEROS_16]] = 8, 16
    codes, lengths = codes << widths, lengths + widths
    return [
        CodedBlock(table, [_packed(codes[symbols] | numbers, lengths[symbols])])
        for symbols, numbers in tokens
    ]


def _tokens(bins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The symbols of a block, and the number that follows each; 0 unless it is an escape."""
    is_start = bins != 0
    is_start[1:] |= is_start[:-1].copy()
    is_start[::_LONGEST_RUN] = True
    starts = np.flatnonzero(is_start)
    values, runs = bins[starts].astype(np.int64), np.diff(starts, append=len(bins))
    is_run = values == 0
    symbols = np.where(is_run, runs, values + _BIN_ZERO)
    escapes = np.where(is_run, runs >= _PLUS_8, (symbols <= _ZEROS_16) | (symbols > _LAST_SYMBOL))
    numbers = np.where(is_run, runs, abs(values)) * escapes
    value, is_long = values[escapes], numbers[escapes] > 255
    symbols[escapes] = np.where(value, _PLUS_8 + (value < 0) + 2 * is_long, _ZEROS_8 + is_long)
    return symbols, numbers


def _table_for(frequencies: Any) -> HuffmanTable:
    """Huffman's code, with none over 16 bits. That of all ones stays free, as it is the padding."""
    used = np.flatnonzero(frequencies)
    weights = [*frequencies[used].tolist(), 0]
    while max(lengths := _code_lengths(weights)) > _LONGEST_CODE:
        weights = [(weight + 1) // 2 for weight in weights]  # a flatter tree is a shallower one
    counts = np.bincount(lengths[:-1], minlength=_LONGEST_CODE + 1)[1:]
    symbols = used[np.argsort(lengths[:-1], kind="stable")]
    return HuffmanTable(bytes(counts.tolist()), bytes(symbols.tolist()))


def _code_lengths(weights: list[int]) -> list[int]:
    lengths = [0] * len(weights)
    trees = sorted((weight, [leaf]) for leaf, weight in enumerate(weights))
    while len(trees) > 1:
        (first, left), (second, right) = heapq.heappop(trees), heapq.heappop(trees)
        for leaf in left + right:
            lengths[leaf] += 1
        heapq.heappush(trees, (first + second, left + right))
    return lengths


def _packed(words: np.ndarray, lengths: np.ndarray) -> bytes:
    """Words of up to 32 bits, one after the other. Ones fill up the last byte."""
    padding = -lengths.sum() % 8
    words, lengths = np.append(words, 2**padding - 1), np.append(lengths, padding)
    ends = np.cumsum(lengths)
    # Each word lies in the cell of 32 bits in which it ends, and perhaps in the one before.
    cells, shifted = (ends + 31) // 32, words << (-ends % 32)
    sums = np.bincount(cells, shifted & 0xFFFFFFFF)[1:]
    sums[:-1] += np.bincount(cells, shifted >> 32)[2:]
    return sums.astype(">u4").tobytes()[: ends[-1] // 8]
