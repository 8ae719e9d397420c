"""Any clean table reads back whole or is refused; with strict=True it always reads back."""

import csv
import io
import warnings
from collections import Counter

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import neurolib as nl

AWKWARD = [
    *[
        "#",
        "%",
        "#1",
        ".",
        "?",
        "-",
        "--",
        ",",
        ";",
        "|",
        "'",
        '"',
        "NA",
        "na",
        "null",
        "None",
        "nan",
        "missing",
        "extraInfo",
        "sep=;",
        "=A1",
        "[]",
        "0",
        "1",
        "2",
        "7",
        "007",
    ],
    *[
        "1,2",
        "3,4",
        "1.5",
        "1.50",
        "1,250",
        "1e3",
        "mean",
        "Mean",
        "total",
        "sum",
        "sd",
        "n",
        "max",
        "all",
        "size",
        "stim",
        "count",
        "level",
        "yes",
    ],
    *["# note", "size variance", "size mean", "size total", "a 1 2 3", "count 4", "a;count;4;5"],
]
words = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["Cc", "Cs", "Cf"]), min_size=1, max_size=4
)
seeded = settings(max_examples=250, suppress_health_check=[HealthCheck.function_scoped_fixture])


@st.composite
def tables(draw, read):
    """A header and rows, all filled. Each key is the right answer at least once.

    The first column is among those `read`. In any other, a reader is entitled to take "mean" beside
    a true mean, or "#7" among trial numbers, at its word.
    """
    labels = draw(st.lists(words, min_size=1, max_size=4, unique=True))
    keys = draw(st.lists(words, min_size=2, max_size=2, unique=True))
    row = st.fixed_dictionaries(
        {
            "stim": st.sampled_from(labels),
            "level": st.sampled_from(["0.125", "0.5", "1.250", "2"]),
            "count": st.integers(0, 6),
            "ok": st.integers(0, 1),
            "key": st.sampled_from(keys),
            "answer": st.sampled_from(keys),
        }
    )
    rows = draw(st.lists(row, min_size=2, max_size=10))
    for trial, key in zip(draw(st.permutations(rows)), keys, strict=False):
        trial["key"] = trial["answer"] = key
    order = draw(st.permutations(list(rows[0])).filter(lambda names: names[0] in read))
    text = io.StringIO()
    writer = csv.DictWriter(text, order, delimiter=draw(st.sampled_from(",;\t")))
    writer.writeheader()
    writer.writerows(rows)
    return rows, text.getvalue()


def attempt(read, *arguments, **options):
    """Return the result, or None for a refusal, which strict reading never needs."""
    with warnings.catch_warnings(action="ignore", category=nl.DataWarning):
        try:
            return read(*arguments, **options)
        except ValueError:
            if options["strict"]:
                raise
            return None


def same_label(found, written, strict):
    """Unless it is strict, a reader may tidy a label, or give it as the number that it spells."""
    if strict:
        return found == written if isinstance(found, str) else found == float(written)
    return not isinstance(found, str) or not written.isalpha() or found.lower() == written.lower()


@pytest.mark.parametrize("strict", [False, True])
@seeded
@given(tables(read=["stim", "count"]))
def test_spike_counts_read_back(save, strict, table):
    rows, text = table
    for source in (save(text), pd.DataFrame(rows, columns=["stim", "count"])):
        if found := attempt(nl.read_spike_counts, source, "count", "stim", strict=strict):
            assert found.counts.tolist() == [row["count"] for row in rows]
            pairs = zip(found.conditions.tolist(), rows, strict=True)
            assert all(same_label(label, row["stim"], strict) for label, row in pairs)


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("correct", ["ok", ("key", "answer")], ids=["marked", "compared"])
@seeded
@given(st.data())
def test_trials_read_back(save, correct, strict, data):
    rows, text = data.draw(tables(["stim", "level", *(["ok"] if correct == "ok" else correct)]))
    keys = {row["answer"] for row in rows}
    # Unless it is strict, a reader takes keys that differ only in case or spacing for one.
    exact = strict or correct == "ok" or len({"".join(k.lower().split()) for k in keys} - {""}) == 2
    options = {"units": "linear", "strict": strict}
    groups = attempt(nl.read_trials_by, save(text), "stim", "level", correct, **options)
    if groups and exact:
        shown, right = Counter(), Counter()
        for group in groups.values():
            shown.update(dict(zip(group.levels, group.n_trials, strict=True)))
            right.update(dict(zip(group.levels, group.n_correct, strict=True)))
        hits = [r for r in rows if (r["ok"] if correct == "ok" else r["key"] == r["answer"])]
        assert shown == Counter(float(row["level"]) for row in rows)
        assert +right == Counter(float(row["level"]) for row in hits)
        assert not strict or len(groups) == len({row["stim"] for row in rows})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Pilot\nc,ok\n0.1,1", "no column"),
        ("C,ok\n0.1,1", "no column 'c'"),
        ("c,ok\n0.1,1\n# break", "every row must be a trial"),
        ("c,ok\n0.1,1\nc,ok\n0.2,1", "is not 0 or 1"),
        ("c,ok\n0.1,1\nmean,1", "is not a number"),
        ("c,ok\n0.1,1\n0.2,NA", "missing="),
        ("c;ok\n0,1;1", "needs decimal="),
        ("c,ok,who\n0.1,1,Zoë".encode("cp1252"), "encoding="),
    ],
)
def test_strict_reading_asks_where_it_would_have_guessed(save, text, cause):
    with warnings.catch_warnings(action="ignore"):
        assert nl.read_trials(save(text), "c", "ok").n_trials.sum() > 0
    with pytest.raises(ValueError, match=cause):
        nl.read_trials(save(text), "c", "ok", strict=True)


def test_strict_reading_does_as_it_is_told(save):
    path = save("0,1;1\n0,1;0\n0,10000001;1\n0,2;NA")
    with pytest.warns(nl.DataWarning, match="skipped 1 rows"):
        found = nl.read_trials(path, 0, 1, strict=True, separator=";", decimal=",", missing="NA")
    assert (found.levels.tolist(), found.n_trials.tolist()) == ([0.1, 0.10000001], [2, 1])
    with pytest.raises(ValueError, match="with separator="):
        nl.read_trials(path, 0, 1, strict=True)
