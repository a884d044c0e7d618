"""Benchmarks print Markdown, as the docs show it."""

from collections.abc import Iterable


def print_heading(*titles: str) -> None:
    print()
    print_row(titles)
    print("|---|" + "---:|" * (len(titles) - 1))


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
