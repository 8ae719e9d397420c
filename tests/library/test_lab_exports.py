"""Made-up files in the shapes that experiment software and spreadsheets write."""

import json
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import savemat

import neurolib as nl
from neurolib.reading import _rows, _text, _workbook

CASES = Path(__file__).parent / "cases"


def totals(trials):
    return trials.levels.tolist(), trials.n_correct.tolist(), trials.n_trials.tolist()


def warns(words):
    return pytest.warns(nl.DataWarning, match=words)


# Missing values


@pytest.mark.parametrize(
    ("name", "correct"), [("null-cells.txt", "Stim.ACC"), ("null-cells.csv", "correct")]
)
def test_null_rows_of_e_prime_and_jspsych_are_skipped(name, correct):
    with warns("skipped 1 rows"):
        assert totals(nl.read_trials(CASES / name, "contrast", correct)) == (
            [0.1, 0.2],
            [1, 0],
            [1, 1],
        )


@pytest.mark.parametrize("word", ["undefined", "None", "NaN", ".", "?", "-", "[]", "#N/A", "\\N"])
def test_each_programs_missing_value_is_skipped_and_counted(save, word):
    with warns("skipped 1 rows"):
        found = nl.read_spike_counts(save(f"trial,n\n1,4\n2,{word}\n3,6"), "n")
    assert found.counts.tolist() == [4, 6] and found.n_skipped == 1


def test_a_dataframes_missing_values_are_skipped_aloud():
    with warns("skipped 1 rows"):
        assert nl.read_spike_counts(pd.DataFrame({"n": [4, None, 6]}), "n").counts.tolist() == [
            4,
            6,
        ]


def test_a_dataframe_of_jspsych_trials_may_hold_lists():
    frame = pd.DataFrame(
        {"gaze": [[1], [2]], "c": 0.1, "correct": [True, 0], "response": [{}, "f"]}
    )
    assert totals(nl.read_trials(frame, "c", "correct")) == ([0.1], [1], [2])


def test_numeric_codes_for_missing_are_noticed_and_can_be_declared(save):
    with warns("missing=999"):
        nl.read_spike_counts(save("n\n4\n999\n6"), "n")
    path = save("n\n4\n-999\n6")
    with pytest.raises(ValueError, match="row 3.*missing=-999"):
        nl.read_spike_counts(path, "n")
    with warns("skipped 1 rows"):
        assert nl.read_spike_counts(path, "n", missing=-999).counts.tolist() == [4, 6]
    assert nl.read_spike_counts(save("n\n940\n999"), "n").counts.tolist() == [940, 999]


# Labels


def test_a_condition_called_none_is_a_condition():
    groups = nl.read_trials_by(CASES / "label-none.csv", "mask", "contrast", "correct")
    assert {k: v.n_correct.sum() for k, v in groups.items()} == {"cross": 1, "none": 2}


@pytest.mark.parametrize("label", ["NA", "null", "nan", "-"])
def test_a_label_that_looks_missing_is_kept_with_a_warning(save, label):
    path = save(f"who,c,ok\n{label},0.1,1\n2,0.1,0")
    with warns("kept as a label"):
        assert list(nl.read_trials_by(path, "who", "c", "ok")) == [2, label]
    assert totals(nl.read_trials(path, "c", "ok", where={"who": label})) == ([0.1], [1], [1])


def test_blocks_that_are_equal_as_numbers_stay_apart():
    path = CASES / "labels.csv"
    with warns("kept apart"):
        assert list(nl.read_trials_by(path, "block", "contrast", "correct")) == ["1.1", "1.10"]
    assert nl.read_trials(path, "contrast", "correct", where={"block": "1.10"}).levels == [0.2]
    with warns("picked all of"):
        nl.read_trials(path, "contrast", "correct", where={"block": 1.1})


@pytest.mark.filterwarnings("ignore:.*kept apart")
@pytest.mark.parametrize(
    ("labels", "groups"),
    [
        (["7", "007"], 2),
        (["1e3", "1000"], 2),
        (["12345678901234567", "12345678901234568"], 2),
        (["Maße", "Masse"], 2),
        (["x²", "x2"], 2),
        (["1", "1.0", " 1"], 1),
        (["0.3", "0.30000000000000004"], 1),
        (["Zo\u00eb", "Zoe\u0308"], 1),
        (["no mask", "no\xa0mask", "no  mask\u200b"], 1),
        (["-5", "\u22125"], 1),
    ],
)
def test_labels_that_differ_stay_apart_and_those_that_look_alike_are_one(save, labels, groups):
    path = save("stim,n\n" + "".join(f"{label},3\n" for label in labels))
    assert np.unique(nl.read_spike_counts(path, "n", "stim").conditions).size == groups


def test_labels_that_differ_in_case_are_merged_aloud_unless_case_matters(save):
    path = save("stim,n\nA,3\na,4")
    with warns("match_case=True"):
        assert nl.read_spike_counts(path, "n", where={"stim": "a"}).counts.tolist() == [3, 4]
    assert nl.read_spike_counts(path, "n", "stim", match_case=True).conditions.tolist() == [
        "A",
        "a",
    ]


def test_labels_in_another_code_page_are_doubted_until_it_is_named(save):
    path = save("who,n\nРоса,3".encode("cp1251"))
    with warns("encoding="):
        nl.read_spike_counts(path, "n", "who")
    assert nl.read_spike_counts(path, "n", "who", encoding="cp1251").conditions == ["Роса"]


def test_a_point_in_a_count_is_not_assumed_to_be_a_decimal(save):
    path = save("c;n\nx;950\nx;1.000")
    with pytest.raises(ValueError, match="row 3.*thousands"):
        nl.read_spike_counts(path, "n")
    assert nl.read_spike_counts(path, "n", decimal=",").counts.tolist() == [950, 1000]


def test_a_selection_that_misses_rows_says_so(save):
    with warns("no row has 's3'"):
        nl.read_spike_counts(save("who,n\ns1,3\ns2,4"), "n", where={"who": ["s1", "s3"]})
    with warns("row 3, with data but no label"):
        nl.read_spike_counts(save("who,n\ns1,3\n,4\ns2,5"), "n", where={"who": "s1"})


def test_a_dataframes_label_outranks_a_position():
    frame = pd.DataFrame({1: [4, 9], 2: [70, 20], 3: [0, 1], "stim": ["a", "b"]})
    assert nl.read_spike_counts(frame, 2).counts.tolist() == [70, 20]
    assert nl.read_spike_counts(frame, np.int64(2), "stim").conditions.tolist() == ["a", "b"]
    assert nl.read_spike_counts(frame, 0).counts.tolist() == [4, 9]
    with pytest.raises(ValueError, match="Give every column by its label"):
        nl.read_spike_counts(frame, 1, 0)


# Rows that are not trials


def test_a_header_of_unit_numbers_is_not_a_trial(save):
    path = CASES / "unit-numbers.csv"
    for source in (path, save("0,1,2\n" + path.read_text().partition("\n")[2])):
        with warns("row 1 was taken for a header"):
            assert nl.read_spike_counts(source, 1).counts.tolist() == [4, 9, 6, 11]
    twice = save(path.read_text() * 2)
    assert nl.read_spike_counts(twice, 101, "stim").counts.tolist() == [4, 9, 6, 11] * 2
    with warns("header"):
        assert nl.read_spike_counts(twice, 1).counts.tolist() == [4, 9, 6, 11] * 2
    with pytest.raises(ValueError, match="pass '101'"):
        nl.read_spike_counts(path, 101)


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "summary-rows.csv").read_text(),
        "trial,spikes\n1,4\n2,8\nMean:,6\n1,6\nMean:,6\nN,3",
        "trial,spikes\nAverage,6\n1,4\n2,8\n3,6",
        "who,spikes\ns1,4\ns1,8\ns1 Total,12\ns2,6\ns2 Total,6\nGrand Total,18",
        "who,stim,spikes\nAB,x,4\nAB,y,8\nAB,x,6\n\n,Mean spikes,6\n,SD,2",
    ],
)
def test_summaries_are_not_trials(save, text):
    with warns("as means, totals"):
        assert nl.read_spike_counts(save(text), "spikes").counts.tolist() == [4, 8, 6]


def test_a_first_trial_whose_condition_recurs_is_not_a_header(save):
    path = save("blank,1\n0,2\n90,3\n0,4\n90,5\nblank,2")
    assert nl.read_spike_counts(path, 1, 0).counts.tolist() == [1, 2, 3, 4, 5, 2]


def test_a_dataframes_row_of_means_is_not_a_trial():
    frame = pd.DataFrame({"spikes": [4, 8, 6]})
    frame.loc["mean"] = frame.mean()
    with warns("skipped row mean"):
        assert nl.read_spike_counts(frame, "spikes").counts.tolist() == [4, 8, 6]


@pytest.mark.parametrize(
    "labels", ["AB AB SD SD", "Al Bo Cy Max", "size mean size mean", "y n y n"]
)
def test_labels_that_are_also_statistics_are_trials(save, labels):
    path = save("who,n\n" + "".join(f"{label},3\n" for label in labels.split()))
    assert nl.read_spike_counts(path, "n").counts.size == 4


def test_a_last_row_with_no_trial_number_is_doubted(save):
    with warns("row 5 may be a summary"):
        nl.read_spike_counts(save("trial,n\n1,4\n2,8\n3,6\n,18"), "n")


def test_gorillas_screens_are_not_errors(save):
    second = (
        "Response Type,Correct,contrast\ninfo,0,\ncontinue,0,0.1\nresponse,1,0.1\nresponse,1,0.2"
    )
    for path in (CASES / "screens.csv", save(second)):
        with pytest.warns(nl.DataWarning) as caught:
            assert totals(nl.read_trials(path, "contrast", "correct")) == (
                [0.1, 0.2],
                [1, 1],
                [1, 1],
            )
        assert "where=" in str(caught[0].message)
    chosen = nl.read_trials(
        CASES / "screens.csv", "contrast", "correct", where={"Zone Type": "fixation"}
    )
    assert chosen.n_trials.sum() == 2


@pytest.mark.parametrize(
    ("correct", "response", "silence"),
    [
        ("correct", "response", "null"),
        ("Stim.ACC", "Stim.RESP", ""),
        ("key_resp.corr", "key_resp.keys", "None"),
        ("correct_keyboard", "response_keyboard", "None"),
    ],
)
def test_rows_with_no_response_that_count_as_wrong_are_pointed_out(
    save, correct, response, silence
):
    path = save(f"c,{response},{correct}\n0.1,f,1\n0.1,{silence},0\n0.1,j,0")
    with warns("row 3 had no response.*where="):
        assert nl.read_trials(path, "c", correct).n_trials == [3]
    assert nl.read_trials(path, "c", correct, where={response: ["f", "j"]}).n_trials == [2]


def test_comments_and_psychopys_closing_notes_are_skipped(save):
    text = "# c,ok\n0.1,1\n# break\n#0.4,1\n0.2,0\n\nextraInfo\nsession,1\n"
    assert totals(nl.read_trials(save(text), "c", "ok")) == ([0.1, 0.2], [1, 0], [1, 1])
    assert nl.read_spike_counts(save("ink,n\n#,1\n#00ff00,2"), "n").counts.tolist() == [1, 2]


@pytest.mark.parametrize("columns", [("contrast", "correct"), (0, 1)])
def test_numpys_savetxt_is_read(columns):
    assert totals(nl.read_trials(CASES / "savetxt.txt", *columns)) == ([0.1, 0.2], [1, 0], [1, 1])


def test_e_primes_rows_of_types_above_the_header_are_passed_over(save):
    text = "STRING\tSTRING\rVARIABLE\tVARIABLE\r1\t3\rc\tStim.ACC\r0.1\t1\r"
    assert totals(nl.read_trials(save(text.encode("utf-16")), "c", "Stim.ACC")) == ([0.1], [1], [1])


# Workbooks


@pytest.fixture
def workbook(tmp_path):
    def write(rows, formats=(), change=lambda sheet: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for place, number_format in dict(formats).items():
            book.active[place].number_format = number_format
        change(book.active)
        book.save(tmp_path / "data.xlsx")
        return tmp_path / "data.xlsx"

    return write


@pytest.mark.parametrize("units", ["percent", None])
def test_cells_formatted_as_percentages_are_not_divided_twice(units):
    found = nl.read_trials(CASES / "percent.xlsx", "contrast", "acc", units=units)
    assert found.levels.tolist() == [0.01, 0.02, 0.04]


def test_a_workbooks_numbers_are_taken_as_shown_and_not_parsed(workbook):
    rows = [["c", "ok"], [1.234, 1], ["2,5", True], [5, False], [0.07125, 1]]
    path = workbook(rows, {"A4": '0"%"', "A5": "0%"})
    found = nl.read_trials(path, "c", "ok", units="percent")
    assert found.levels.tolist() == [0.01234, 0.025, 0.05, 0.07125]


def test_a_workbooks_labels_are_those_on_the_screen(workbook):
    rows = [["block", "n"], [1.1, 1], [1.1, 2], [7, 3], [datetime(2026, 1, 5), 4]]
    path = workbook(rows, {"A3": "0.00", "A4": "000"})
    with warns("kept apart"):
        found = nl.read_spike_counts(path, "n", "block")
    assert found.conditions.tolist() == ["1.1", "1.10", "007", "2026-01-05"]


def test_merged_cells_label_every_row_that_they_span(monkeypatch):
    def read():
        path = CASES / "merged.xlsx"
        return nl.read_trials(path, "contrast", "right", "shown", where={"observer": "s1"})

    assert read().n_trials.sum() == 80
    monkeypatch.setattr(_workbook, "_open_with_formats", lambda content: None)  # as for .xls
    assert read().n_trials.sum() == 80
    with warns("does not tell 1% from 0.01"):
        nl.read_trials(CASES / "percent.xlsx", "contrast", "acc", units="percent")


def test_hidden_rows_and_sheets_are_left_out(workbook):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.parent.create_sheet("Old", 0).sheet_state = "hidden"
        sheet.parent.active = 1

    with warns("1 hidden rows"):
        found = nl.read_spike_counts(workbook([["n"], [4], [99], [6]], change=hide), "n")
    assert found.counts.tolist() == [4, 6]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([datetime(2026, 2, 1), 1], "is a date"),
        (["=1/10", 1], "no saved value"),
        ([0.1, "=A2=A3"], "no saved value"),
    ],
)
def test_cells_that_a_spreadsheet_spoiled_are_named(workbook, row, cause):
    with pytest.raises(ValueError, match=f"row 3.*{cause}"):
        nl.read_trials(workbook([["c", "ok"], [0.1, 1], row]), "c", "ok")


# Units


def test_zero_decibels_for_no_mask_is_doubted(save):
    with warns("0 was read as a contrast of 1.*-inf"):
        nl.read_thresholds(CASES / "zero-db.csv", "c_mask", "c_target", units="dB")
    with warns("0 was read as a contrast of 1"):
        nl.read_trials(save("c,ok\n0,0\n-2,0\n-1.8,1\n-1.6,1"), "c", "ok", units="log10")
    assert (
        nl.read_trials(save("c,ok\n0,1\n-6,1\n-12,1\n-18,0"), "c", "ok", units="dB").levels[-1] == 1
    )


# Correctness


def test_correctness_can_be_two_columns_to_compare(save):
    keys = nl.read_trials(CASES / "keys.csv", "contrast", ("key", "side"))
    assert totals(keys) == ([0.1, 0.2], [1, 1], [2, 1])
    path = save("c,key,ans\n0.1,['f'],F\n0.1,2.0,2\n0.1,f,2\n0.1,None,f")
    with warns("skipped 1 rows"):
        assert totals(nl.read_trials(path, "c", ("key", "ans"))) == ([0.1], [2], [3])
    go_no_go = save("c,key,ans\n0.1,,none\n0.1,None,space\n0.1,space,space")
    assert totals(nl.read_trials(go_no_go, "c", ("key", "ans"))) == ([0.1], [2], [3])
    with pytest.raises(ValueError, match="need the same names"):
        nl.read_trials(save("c,key,ans\n0.1,f,left\n0.1,j,right"), "c", ("key", "ans"))


def test_correctness_can_be_right_and_wrong_totals():
    path = CASES / "right-wrong.csv"
    found = nl.read_trials(path, "contrast", "Correct", n_wrong="Incorrect")
    assert totals(found) == ([0.05, 0.1, 0.2], [10, 14, 19], [40, 40, 40])
    with warns("n_wrong="):
        nl.read_trials(path, "contrast", "Correct", "Incorrect")
    with pytest.raises(ValueError, match="at most one of"):
        nl.read_trials(path, "contrast", "Correct", "Incorrect", n_wrong="Incorrect")


# Formats

TRIALS = json.loads((CASES / "trials.json").read_text())


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "trials.json").read_text(),
        "\n".join(map(json.dumps, TRIALS)),
        "".join(json.dumps([trial]) for trial in TRIALS),
        json.dumps({"subject": 3, "data": TRIALS}),
        json.dumps({"contrast": [0.1, 0.2], "correct": [True, False]}),
        json.dumps([trial | {"gaze": [{"x": 1}]} for trial in TRIALS]),
        pd.DataFrame(TRIALS).assign(audio="x" * 200_000).to_csv(),
    ],
    ids=["list", "lines", "several lists", "wrapped", "columns", "nested", "long cells"],
)
def test_jspsych_data_are_read(save, text):
    assert totals(nl.read_trials(save(text), "contrast", "correct")) == ([0.1, 0.2], [1, 0], [1, 1])


def zipped(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("trials.csv", "c,ok")


@pytest.mark.parametrize(
    ("name", "write", "cause"),
    [
        ("a.mat", lambda path: savemat(path, {"c": [1]}), "MATLAB file.*loadmat"),
        ("a.npy", lambda path: np.save(path, [1]), "NumPy file"),
        ("a.npz", lambda path: np.savez(path, [1]), "NumPy file"),
        ("a.pkl", lambda path: pd.DataFrame().to_pickle(path), "pickle"),
        ("a.csv.gz", lambda path: pd.DataFrame().to_csv(path), "compressed"),
        ("a.zip", zipped, "zip archive"),
        ("a.edat2", lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0\0"), "E-DataAid"),
        ("a.txt", lambda path: path.write_text("*** Header Start ***", "utf-16"), "raw log"),
        ("a.csv", lambda path: path.write_text("\n<!DOCTYPE html>"), "web page"),
        ("a.json", lambda path: path.write_text('[{"c": 0.1, "ok"'), "cut short"),
    ],
)
def test_other_formats_are_named_with_what_to_do(tmp_path, name, write, cause):
    write(tmp_path / name)
    with pytest.raises(ValueError, match=cause):
        nl.read_trials(tmp_path / name, "c", "ok")


def test_files_that_would_exhaust_memory_are_refused(save, monkeypatch):
    path = save("n\n" + "".join(f"{n}\n" for n in range(20_000)))
    monkeypatch.setattr(_rows, "MOST_VALUES", 10_000)
    with pytest.raises(ValueError, match="limit of 10,000 different values"):
        nl.read_spike_counts(path, "n")
    monkeypatch.setattr(_text, "MOST_ROWS", 10_000)
    with pytest.raises(ValueError, match="limit of 10,000 rows"):
        nl.read_spike_counts(path, "n")


def test_a_warning_points_at_the_callers_line():
    with warns("skipped") as caught:
        nl.read_trials(CASES / "null-cells.csv", "contrast", "correct")
    assert caught[0].filename == __file__


# Guesses that must not go too far


def test_punctuation_keys_are_keys():
    found = nl.read_trials(CASES / "punctuation-keys.csv", "contrast", ("key", "answer"))
    assert totals(found) == ([0.1], [2], [4])


@pytest.mark.parametrize("keys", ["z .", "? -", "ba na", '" " f', "1 01"])
def test_keys_that_look_missing_or_alike_are_keys(save, keys):
    a, b = keys.rsplit(" ", 1)
    path = save(f"c,key,ans\n1,{a},{a}\n1,{a},{b}\n1,{b},{a}\n1,{b},{b}\n1,{b},{b}")
    assert totals(nl.read_trials(path, "c", ("key", "ans"))) == ([1], [3], [5])


def test_a_mark_beside_two_ordinary_keys_is_missing_or_is_asked_about(save):
    rows = "c,key,ans\n1,f,f\n1,f,j\n1,j,j\n1,.,j\n"
    with warns("skipped 1 rows"):
        assert totals(nl.read_trials(save(rows), "c", ("key", "ans"))) == ([1], [2], [3])
    path = save(rows + "1,.,.")
    with pytest.raises(ValueError, match="row 6.*could be a key or a missing value"):
        nl.read_trials(path, "c", ("key", "ans"))
    assert totals(nl.read_trials(path, "c", ("key", "ans"), strict=True)) == ([1], [3], [5])
    with warns("skipped 1 rows"):
        assert nl.read_trials(path, "c", ("key", "ans"), missing=".").n_trials == [3]


@pytest.mark.parametrize("labels", ["size,size variance", "size,size mean,size"])
def test_a_condition_named_like_a_statistic_is_a_condition(save, labels):
    labels = labels.split(",")
    path = save("stim,c,n,ok\n" + "".join(f"{x},0.1,{i * i + 5},1\n" for i, x in enumerate(labels)))
    assert nl.read_spike_counts(path, "n", "stim").conditions.tolist() == labels
    assert list(nl.read_trials_by(path, "stim", "c", "ok")) == sorted(set(labels))


def test_a_row_that_could_be_a_trial_or_a_total_is_asked_about(save):
    path = save("stim,n\nleft,4\nright,9\ntotal,13")
    with pytest.raises(ValueError, match="row 4 could be a trial, or a mean or a total"):
        nl.read_spike_counts(path, "n", "stim")
    assert nl.read_spike_counts(path, "n", "stim", strict=True).counts.tolist() == [4, 9, 13]
    with warns("skipped 1 rows"):
        assert nl.read_spike_counts(path, "n", "stim", missing="total").counts.tolist() == [4, 9]
    chosen = nl.read_spike_counts(path, "n", "stim", where={"stim": ["left", "right"]})
    assert chosen.counts.tolist() == [4, 9]
    with warns("as means, totals"):
        found = nl.read_spike_counts(save("stim,n\nleft,4\nright,9\nmean,6.5\nmax,9"), "n", "stim")
    assert found.counts.tolist() == [4, 9]
    with warns("as means, totals"):
        found = nl.read_spike_counts(save("stim,rt,n\na,0.4,4\nb,0.5,9\ntotal,,13"), "n", "stim")
    assert found.counts.tolist() == [4, 9]


def test_commas_in_labels_say_nothing_about_the_numbers(save):
    found = nl.read_trials_by(CASES / "comma-labels.tsv", "loc", "dur", "ok", units="linear")
    assert {k: v.levels.tolist() for k, v in found.items()} == {"1,2": [1.25], "3,4": [2.5]}
    with pytest.raises(ValueError, match="thousands"):
        nl.read_spike_counts(save("c;n\n0,5;1.000\n0,7;2.000"), "n", "c")


def test_a_stimulus_named_like_a_comment_is_never_dropped_in_silence(save):
    path = save("stim,n\n1,4\n#,5\n2,6")
    with warns("row 3 could be a trial or a comment, and was kept"):
        assert nl.read_spike_counts(path, "n", "stim").conditions.tolist() == ["1", "#", "2"]
    with warns("row 3 could be a trial or a comment, and was kept"):
        assert nl.read_spike_counts(path, "n").counts.tolist() == [4, 5, 6]
    with warns("row 3 could be a trial or a comment, and was skipped"):
        assert nl.read_spike_counts(save("trial,n\n1,4\n#2,5\n3,6"), "n").counts.tolist() == [4, 6]
    with warns("row 1 was taken for a comment"):
        nl.read_spike_counts(save("#,5\n1,4\n2,6"), 1, 0)


def test_repeats_that_run_across_a_row_are_not_passed_over(save):
    path = CASES / "psychopy-summary.csv"
    for source in (path, pd.read_csv(path, nrows=4)):
        with pytest.raises(ValueError, match="PsychoPy's summary layout"):
            nl.read_trials(source, "contrast", "resp.corr_raw")
    with warns("more trials"):
        nl.read_spike_counts(save("stim,spikes,,\na,4,5,6\nb,7,8,9"), "spikes", "stim")


@pytest.mark.parametrize("mark", ["0", "1"])
def test_inquisits_screens_are_pointed_out(save, mark):
    path = save((CASES / "inquisit-screens.iqdat").read_text().replace("57\t0", f"57\t{mark}"))
    with warns("trialcode is 'press_space'.*where="):
        nl.read_trials(path, "contrast", "correct")
    found = nl.read_trials(path, "contrast", "correct", where={"trialcode": "target"})
    assert (found.n_correct.sum(), found.n_trials.sum()) == (3, 4)


def test_spike_times_are_doubted_by_their_heading_or_their_order(save):
    with warns("time of each spike"):
        nl.read_spike_counts(CASES / "spike-times.csv", "SpikeTime", "Intensity")
    rows = "".join(f"{trial},{ms}\n" for trial in (1, 2, 3) for ms in (12, 40, 77))
    with warns("time of each spike"):
        nl.read_spike_counts(save(f"trial,spike\n{rows}"), "spike")
    assert nl.read_spike_counts(save("trial,count_in_time\n1,4"), "count_in_time").counts == [4]
    series = "".join(f"{trial},{c},{c * c}\n" for trial in (1, 2) for c in range(4))
    nl.read_spike_counts(save(f"trial,c,spikes_after_onset\n{series}"), "spikes_after_onset", "c")


@pytest.mark.parametrize("several", [["side", "key"], ("side", "key"), np.array([0, 1]), {"side"}])
def test_several_columns_where_one_belongs_are_refused(several):
    path = CASES / "keys.csv"
    for source in (path, pd.read_csv(path)):
        with pytest.raises(ValueError, match="one name or one position|must be names"):
            nl.read_trials_by(source, "side", several, ("key", "side"))
        with pytest.raises(ValueError, match="one name or one position|must be names"):
            nl.read_spike_counts(source, several)


def test_several_totals_that_all_add_up_are_totals_and_a_stale_one_is_doubted(save):
    blocks = "s1,.1,5,10\ns2,.1,7,10\nTotal,.1,12,20\ns1,.2,8,10\ns2,.2,9,10\nTotal,.2,17,20"
    with warns("as means, totals"):
        found = nl.read_trials(save(f"s,c,right,n\n{blocks}"), "c", "right", "n")
    assert totals(found) == ([0.1, 0.2], [12, 17], [20, 20])
    subtotals = "stim,n\na,3\na,4\na Total,7\nb,10\nb,12\nb Total,22\nGrand Total,29"
    with warns("as means, totals"):
        assert nl.read_spike_counts(save(subtotals), "n", "stim").counts.tolist() == [3, 4, 10, 12]
    with warns("row 4 may be a summary"):
        nl.read_spike_counts(save("stim,n\na,3\nb,10\nTotal,12"), "n", "stim")


def test_a_mark_that_neither_of_two_keys_needs_is_not_scored(save):
    with warns("skipped 2 rows"):
        found = nl.read_trials(save("c,k,a\n1,z,z\n1,/,/\n1,z,/\n1,.,z\n1,.,/"), "c", ("k", "a"))
    assert totals(found) == ([1], [2], [3])
    with pytest.raises(ValueError, match="a key or a missing value"):
        nl.read_trials(save("c,k,a\n1,f,f\n1,j,f\n1,.,.\n1,.,."), "c", ("k", "a"))
    with warns("every pair that differs"):
        nl.read_trials(save("c,k,a\n1,f,f\n1,j,j\n1,F,f"), "c", ("k", "a"), strict=True)
