"""Layouts that read without error, but whose rows are not what was asked for."""

import re

import numpy as np

from .._validation import Numbers
from . import _cells
from ._columns import key
from ._request import Column
from ._table import Companion, Table

_OVERFLOW, _SCREEN, _RESPONSE, _TRIAL = map(Companion, ["overflow", "screen", "response", "trial"])
_A_TIME = re.compile(r"t|ts|onset|.*(times?|timestamps?|latency|latencies)(\(?m?s\)?)?|.*\(m?s\)")
_A_COUNT = re.compile(r"n.*|.*(count|num|spikes(in|per|during)).*")


def doubt_repeats_across(table: Table, outcome: Column) -> None:
    """Notice a row that holds several trials, under a heading that stands over the first."""
    if not table.has(_OVERFLOW):
        return
    more = table.each(_OVERFLOW, _cells.is_number, bool)
    if more.any() and key(table.headings[outcome]).endswith("raw"):
        raise ValueError(
            f"{table.name}, column {outcome!r}: this is PsychoPy's summary layout, with a row for "
            "each condition and its repeats in unnamed columns. Read the file that has a row for "
            "each trial, which PsychoPy saves beside it"
        )
    if more.mean() > 0.5:
        table.warn(
            "the next column has numbers but no heading. If it holds more trials, they were not "
            "read: give each trial a row of its own",
            outcome,
        )


def doubt_screens(table: Table, right: Numbers) -> None:
    """Notice a kind of row that is never right, or takes a key that no trial does."""
    if not table.has(_SCREEN) or table.companion_headings["screen"] in table.selected_by:
        return
    kinds = table.each(_SCREEN, str.strip, object)
    if not 1 < len(names := set(kinds)) <= 50:
        return
    keys = table.each(_RESPONSE, _cells.clean, object) if table.has(_RESPONSE) else right
    for kind in sorted(names):
        rows = kinds == kind
        own, others = set(keys[rows]), set(keys[~rows])
        apart = len(own) == 1 and len(others) > 1 and not own & others
        if rows.sum() > 1 and (apart or (right.any() and not right[rows].any())):
            table.warn(
                f"the {rows.sum()} rows whose {table.companion_headings['screen']} is {kind!r} "
                "look like screens and not trials, but were counted. Pick the trials with where="
            )


def doubt_spike_times(
    table: Table, count: Column, counts: Numbers, condition: Column | None
) -> None:
    heading, rising = key(table.headings[count]), False
    if table.has(_TRIAL):
        trial = table.each(_TRIAL, str, object)
        stimulus = trial if condition is None else table.each(condition, str, object)
        steps = np.diff(counts)[(trial[1:] == trial[:-1]) & (stimulus[1:] == stimulus[:-1])]
        rising = steps.size >= 5 and bool(np.all(steps >= 0)) and np.mean(steps > 0) > 0.9
    if rising or (_A_TIME.fullmatch(heading) and not _A_COUNT.fullmatch(heading)):
        table.warn(
            "this seems to hold the time of each spike, but was read as counts. If so, count the "
            "rows of each trial first, and remember the trials that had no spike",
            count,
        )
