"""Fitting models to data. Every result is a `Fit`, with estimates, intervals and warnings."""

__all__: list[str] = []
