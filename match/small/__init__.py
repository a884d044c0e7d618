"""Laying a print of a few minutiae on another, ridge on ridge. Start at `alignment.align`."""
