"""Closed forms. Nothing here draws a random number or imports the simulations."""

__all__: list[str] = []
