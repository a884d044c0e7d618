"""The public functions and classes, each a thin front on an operation."""
