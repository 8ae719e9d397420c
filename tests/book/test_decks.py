"""The few trials stored in each page stand for its model, at every setting of the sliders."""

import ast
import json
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pages import NOTEBOOKS, SEED_LINE, built, each, read, source
from scipy import stats

pytestmark = [pytest.mark.notebook, pytest.mark.filterwarnings("ignore::neurolib.GridWarning")]
WITH_DECKS = [page for page in NOTEBOOKS if "Deck(" in source(page) or "race_on" in source(page)]


def simulated_afresh(page):
    """Run the page to its last deck, under another seed. Yield each widget's simulations."""
    cells = [cell for cell in read(page).cells if cell.cell_type == "code"]
    dealing = [cell for cell in cells if "Deck(" in cell.source or "race_on_dots(" in cell.source]
    names = {}
    for cell in cells[: cells.index(dealing[-1]) + 1]:
        code = ast.parse(SEED_LINE.sub("rng = np.random.default_rng(1000)", cell.source))
        last = code.body.pop() if cell in dealing else None
        exec(compile(code, page, "exec"), names)
        if last:
            widget = eval(compile(ast.Expression(last.value), page, "eval"), names)
            if hasattr(widget, "_seconds"):
                yield (
                    cell.metadata.mystnb.figure.name,
                    zip(widget._seconds, widget._correct, strict=True),
                )
            else:
                shape = [len(slider.values) for slider in widget.sliders.values()]
                decks = [widget._call(position)["spikes"] for position in np.ndindex(*shape)]
                yield (
                    cell.metadata.mystnb.figure.name,
                    [(d.values, getattr(d, "_correct", None)) for d in decks],
                )
    plt.close("all")


@cache
def stored(page, figure):
    """Return each deck of the built page, as its values, its marks and their weights."""
    data = json.loads(built(page).find(id=figure).find("script", type="application/json").text)
    return [
        (
            np.array([trial.get("value", trial.get("seconds")) for trial in deck["trials"]]),
            np.array([trial.get("correct", 0) for trial in deck["trials"]]),
            np.array(deck["weights"]),
        )
        for deck in data.get("race") or data["decks"]
    ]


def variance(values, weights):
    return np.average((values - np.average(values, weights=weights)) ** 2, weights=weights)


@each(WITH_DECKS)
def test_the_long_run_of_every_deck_is_that_of_a_large_simulation(page):
    for figure, simulations in simulated_afresh(page):
        for (values, marks, weights), (whole, right) in zip(
            stored(page, figure), simulations, strict=True
        ):
            assert weights.sum() >= 10_000
            # Five standard errors of the difference between two such simulations.
            margin = 5 * np.sqrt(1 / weights.sum() + 1 / whole.size)
            squares = (whole - whole.mean()) ** 2
            assert abs(np.average(values, weights=weights) - whole.mean()) <= margin * max(
                whole.std(), 0.02
            )
            assert abs(variance(values, weights) - whole.var()) <= margin * max(squares.std(), 0.02)
            if right is not None:
                assert abs(np.average(marks, weights=weights) - right.mean()) <= margin * max(
                    right.std(), 0.02
                )


def sds(chapter, figure):
    return np.sqrt([variance(v, w) for v, _, w in stored(f"book/chapters/{chapter}", figure)])


def test_the_answers_to_the_opening_predictions_hold_in_the_long_run():
    _, half, best, steepest, _, double = errors = sds("04-best-coded-contrast", "fig-peak-trials")
    assert best == errors.min() and abs(half / steepest - 1) < 0.2 and double > 2 * steepest
    one, _, fifty = sds("05-few-spikes", "fig-few-trials")
    assert 0.88 < fifty / one < 0.98
    decks = stored("book/chapters/12-spontaneous-activity", "fig-spont-trials")
    added = 16 * 5 * 0.017**3 / (0.017**3 + 0.05**3)
    lead = stats.skellam(8 + added, 8)
    expected = [1 - np.exp(-added) / 2, lead.sf(0) + lead.pmf(0) / 2]
    found = [np.average(marks, weights=weights) for _, marks, weights in (decks[0], decks[-1])]
    assert found == pytest.approx(expected, abs=5 * 0.5 / 40_000**0.5)
    assert expected == pytest.approx([0.98, 0.75], abs=0.01)
