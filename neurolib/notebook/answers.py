"""Marking a symbolic answer by what it equals, and not by how it is written."""

from collections.abc import Mapping

import numpy as np
import sympy as sp

__all__ = ["equivalent"]


def equivalent(
    answer: object, expected: sp.Basic | float, ranges: Mapping[sp.Symbol, tuple[float, float]] = {}
) -> bool:
    """Return whether two expressions, or lists of them, agree to 9 figures at 8 scattered points.

    Unlike `check_equal`, this is no proof, but it never rejects a right answer for being written in
    a form that sympy cannot simplify. A point at which either is undefined is passed over.

    Parameters
    ----------
    answer, expected
        Symbols are matched by name, whatever their assumptions.
    ranges
        The lowest and highest value to try for a symbol. By default they are 0.2 and 0.9, or 1 and
        9 for an integer symbol.

    Examples
    --------
    >>> u = sp.symbols("u")
    >>> equivalent(sp.tanh(u / 2), (sp.exp(u) - 1) / (sp.exp(u) + 1)), equivalent(u, u**2)
    (True, False)
    """
    wanted = _entries(expected)
    try:
        given = _entries(answer)
    except sp.SympifyError:
        return False
    symbols = sp.Tuple(*wanted, *given).free_symbols
    whole = {str(symbol) for symbol in symbols if symbol.is_integer}
    limits = {str(symbol): pair for symbol, pair in ranges.items()}
    rng, agreed = np.random.default_rng(0), 0
    for _ in range(100):
        point = {}
        for name in sorted(set(map(str, symbols))):
            drawn = rng.uniform(*limits.get(name, (1, 9) if name in whole else (0.2, 0.9)))
            point[name] = sp.Integer(round(drawn)) if name in whole else sp.Float(drawn, 30)
        values = {symbol: point[str(symbol)] for symbol in symbols}
        target = _values_at(wanted, values)
        try:
            found = _values_at(given, values)
        except (TypeError, AttributeError):
            return False
        if len(found) != len(target):
            return False
        if not np.isnan([*found, *target]).any():
            if not np.allclose(found, target, rtol=1e-9, atol=1e-25):
                return False
            if (agreed := agreed + 1) == 8:
                return True
    return False


def _values_at(entries: list[sp.Basic], values: Mapping[sp.Symbol, sp.Basic]) -> list[complex]:
    numbers = (entry.subs(values).doit().evalf(20) for entry in entries)
    return [complex(np.nan if number.has(sp.nan, sp.zoo) else number) for number in numbers]


def _entries(value: object) -> list[sp.Basic]:
    several = isinstance(value, list | tuple | sp.MatrixBase)
    return [sp.sympify(item, strict=True) for item in sp.flatten(value if several else [value])]
