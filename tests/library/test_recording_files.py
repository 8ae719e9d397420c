"""Reading a recording from a wide table or a long one."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import neurolib as nl

WIDE = pd.DataFrame(
    {
        "trial": [1, 2, 3, 4],
        "angle": [0, 22.5, 0, 22.5],
        "unit 1": [3, 0, 5, 1],
        "unit 2": [7, 9, 0, 12],
        "key": ["L", "R", None, "R"],
        "rt": [0.41, 0.52, 0.6, 0.33],
    }
)
LONG = WIDE.melt(["trial", "angle", "key"], ["unit 1", "unit 2"], "cell", "n")
EXPECTED = nl.Recording(WIDE[["unit 1", "unit 2"]], direction=WIDE.angle, choice=WIDE.key)
BY_ROW = {"count": "n", "neuron": "cell", "trial": "trial", "direction": "angle"}
SAVERS = {
    "frame": None,
    "a.csv": lambda frame, path: frame.to_csv(path),
    "b.csv": lambda frame, path: frame.to_csv(
        path, sep=";", decimal=",", index=False, encoding="utf-8-sig", na_rep="NA"
    ),
    "c.xlsx": lambda frame, path: frame.to_excel(path, index=False, startrow=2),
    "d.json": lambda frame, path: frame.to_json(path, orient="records"),
}


@pytest.mark.parametrize("name", SAVERS)
@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (WIDE, {"neurons": "Unit*", "direction": "angle"}),
        (WIDE, {"neurons": ["unit 1", "unit 2"], "direction": "Angle"}),
        (LONG, BY_ROW),
    ],
)
def test_wide_and_long_tables_in_every_format_give_one_recording(tmp_path, name, frame, options):
    if SAVERS[name]:
        SAVERS[name](frame, tmp_path / name)
    source = tmp_path / name if SAVERS[name] else frame
    assert nl.read_recording(source, choice="key", **options) == EXPECTED


def test_columns_are_found_by_position_or_by_a_numeric_heading(save):
    bare = nl.read_recording(save("0,3,7\n90,0,9\n0,5,0\n"), range(1, 3), orientation=0)
    named = nl.read_recording(save("ori,1,2\n0,3,7\n90,0,9\n0,5,0\n"), "*", orientation="ori")
    assert bare == named and bare.counts.tolist() == [[3, 7], [0, 9], [5, 0]]


def test_rates_percentages_and_a_selection_are_converted(save):
    path = save("who,c,u1\na,10,3.33\nb,10,1\na,50,23.33\n")
    found = nl.read_recording(
        path, "*", contrast="c", units="percent", seconds=0.3, where={"who": "a"}
    )
    assert found == nl.Recording([1, 7], contrast=[0.1, 0.5], names=["u1"])


def test_long_rows_may_come_in_any_order_and_be_numbered_for_each_stimulus():
    found = nl.read_recording(LONG.assign(trial=[1, 1, 2, 2] * 2)[::-1], **BY_ROW)
    assert_array_equal(found.counts, EXPECTED.counts[::-1])
    blocks = pd.concat([LONG.assign(block=1), LONG.assign(block=2, n=LONG.n + 1)])
    with pytest.raises(ValueError, match=r"counted twice.*trial=\[block, trial\]"):
        nl.read_recording(blocks, **BY_ROW)
    found = nl.read_recording(blocks, **BY_ROW | {"trial": ["block", "trial"]})
    assert_array_equal(found.counts, np.r_[EXPECTED.counts, EXPECTED.counts + 1])


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (LONG[LONG.n > 0], BY_ROW),
        (WIDE.replace({"unit 1": 0, "unit 2": 0}, np.nan), {"neurons": "u*", "direction": "angle"}),
    ],
)
def test_absent_counts_in_a_table_with_no_zeros_are_a_question(frame, options):
    with pytest.raises(ValueError, match="2 of the 8 counts are absent, and none is 0"):
        nl.read_recording(frame, **options)
    assert_array_equal(nl.read_recording(frame, gaps="zero", **options).counts, EXPECTED.counts)
    assert np.isnan(nl.read_recording(frame, gaps="missing", **options).counts).sum() == 2


def test_absent_counts_beside_zeros_are_missing_with_a_warning(save):
    with pytest.warns(nl.DataWarning, match="2 of the 6 counts are absent"):
        found = nl.read_recording(save("x,a,b\n1,0,NA\n2,-1,4\n1,2,3\n"), "*", x="x", missing=-1)
    assert_array_equal(found.counts, [[0, np.nan], [np.nan, 4], [2, 3]])


def test_a_row_of_means_is_not_a_trial(save):
    with pytest.warns(nl.DataWarning, match="skipped"):
        found = nl.read_recording(save("t,x,a\n1,0,2\n2,5,7\n3,5,3\nMean,,4\n"), ["a"], x="x")
    assert found.counts.ravel().tolist() == [2, 7, 3]


@pytest.mark.parametrize(
    ("frame", "options", "cause"),
    [
        (WIDE, {"direction": "angle"}, "give neurons="),
        (WIDE, {"neurons": "u*"}, "stimulus must be given"),
        (WIDE, {"neurons": "cell*", "direction": "angle"}, "no column of neurons matches"),
        (WIDE, {"neurons": ["angle"], "direction": "angle"}, "and no other"),
        (WIDE, {"neurons": ["rt"], "direction": "angle"}, "row 0, column 'rt'.*seconds="),
        (WIDE, {"neurons": "u*", "direction": "key"}, "not a number"),
        (WIDE, {"neurons": "u*", "direction": "angle", "units": "dB"}, "only to contrast"),
        (LONG.assign(key=list("LLLLLLLR")), BY_ROW | {"choice": "key"}, "differs within one trial"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*skipped 1 rows")
def test_a_table_that_cannot_be_read_is_refused_with_the_cause(frame, options, cause):
    with pytest.raises(ValueError, match=cause):
        nl.read_recording(frame, **options)
