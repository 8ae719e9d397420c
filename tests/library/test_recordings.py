"""Making, slicing and fitting a recording, and its variability."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import mannwhitneyu, zscore
from sklearn.metrics import roc_auc_score

import neurolib as nl

LEVELS = np.append(0, np.geomspace(0.01, 1, 9))
CELLS = nl.Population(nl.NakaRushton([20, 30, 40], [0.05, 0.1, 0.2], 2, 2), nl.ConsulJain(1.5))
SHOWN = np.tile(LEVELS, 60)
with np.errstate(divide="ignore"):
    COUNTS = CELLS.sample(np.log10(SHOWN), rng=0)[0]
RECORDING = nl.Recording(COUNTS, contrast=SHOWN, names="abc")


def with_gaps(counts, share=0.2):
    return np.where(np.random.default_rng(1).random(counts.shape) < share, np.nan, counts)


def test_arrays_frames_masks_and_rates_give_one_recording():
    gappy = with_gaps(COUNTS)
    frame = pd.DataFrame(gappy, columns=list("abc"))
    expected = nl.Recording(gappy, contrast=SHOWN, names="abc")
    assert nl.Recording(frame, contrast=pd.Series(SHOWN)) == expected
    assert nl.Recording(frame.astype("Int64"), contrast=SHOWN[:, None]) == expected
    assert nl.Recording(np.ma.masked_invalid(gappy), contrast=SHOWN, names="abc") == expected
    assert nl.Recording((frame / 0.3).round(1), contrast=SHOWN, seconds=0.3) == expected
    assert nl.Recording(frame.a, contrast=SHOWN, names=["a"]) == expected[:, 0]


@pytest.mark.parametrize(
    ("counts", "options", "cause"),
    [
        (COUNTS.T, {}, "transposed: pass counts.T"),
        (COUNTS[:-1], {}, "each of the 599 rows"),
        (COUNTS / 0.3, {}, "not a count.*seconds="),
        (COUNTS * 4, {}, "multiple of 4.*seconds=0.25"),
        (COUNTS / 0.3, {"seconds": 0.4}, "no whole number of spikes in 0.4"),
        (COUNTS, {"seconds": 2}, "Leave seconds out"),
        (COUNTS - 2, {}, "baseline"),
        (np.where(COUNTS > 40, np.inf, COUNTS), {}, "has inf"),
        (COUNTS[..., None], {}, "time bins"),
        (np.c_[np.arange(600), COUNTS], {}, "column '0' of counts numbers the trials"),
        (np.c_[COUNTS, SHOWN], {}, "column '3' of counts is the contrast"),
        (pd.DataFrame({"a": COUNTS[:, 0], "who": "s1"}), {}, "only numbers"),
        (pd.DataFrame(COUNTS)[::-1], {"contrast": pd.Series(SHOWN)}, "different orders"),
        ("counts.csv", {}, "read_recording"),
        (COUNTS, {"contrast": "c"}, "read_recording"),
        (COUNTS, {"contrast": SHOWN * 100}, "proportion"),
        (COUNTS, {"contrast": with_gaps(SHOWN)}, "finite"),
        (COUNTS, {"colour": SHOWN}, "stimulus dimension"),
        (COUNTS, {"names": "aab"}, "names must be different"),
        (COUNTS, {"choice": [0, 1]}, "choice must have one value"),
    ],
)
def test_what_is_not_a_table_of_counts_is_refused_with_the_cause(counts, options, cause):
    with pytest.raises(ValueError, match=cause):
        nl.Recording(counts, **({"contrast": SHOWN} | options))


def test_a_square_table_and_radians_are_doubted():
    with pytest.warns(nl.DataWarning, match="as many trials as neurons"):
        nl.Recording(COUNTS[:3], contrast=SHOWN[:3])
    with pytest.warns(nl.DataWarning, match="'Correct' was taken for a neuron"):
        nl.Recording(COUNTS, contrast=SHOWN, names=["a", "b", "Correct"])
    with pytest.warns(nl.DataWarning, match="radians"):
        nl.Recording(COUNTS[:8], orientation=np.radians(np.arange(8) * 22.5).round(2))


def test_slices_keep_counts_stimuli_choices_and_names_together():
    whole = nl.Recording(COUNTS, contrast=SHOWN, names="abc", choice=COUNTS[:, 0] > 9)
    part = whole[whole.contrast > 0.5, ["c", "a"]]
    assert_array_equal(part.counts, COUNTS[SHOWN > 0.5][:, [2, 0]])
    assert_array_equal(part.choice, part.counts[:, 1] > 9)
    assert part.names == ("c", "a") and part.contrast.min() > 0.5
    assert whole[3, -1].counts == [[COUNTS[3, 2]]] and whole[::2].n_trials == 300
    assert (
        whole[:, pd.Series([True, False, True])] == whole[:, ::2] == whole[:, pd.Index(["a", "c"])]
    )
    with pytest.raises(KeyError, match="no neuron 'd'"):
        whole[:, "d"]
    with pytest.raises(ValueError, match="0 trials"):
        whole[whole.contrast > 1]


def test_fits_are_those_of_each_neuron_alone_and_recover_the_population():
    gappy = with_gaps(COUNTS)
    fits = nl.Recording(gappy, contrast=SHOWN, names="abc").fit()
    seen = ~np.isnan(gappy[:, 1])
    alone = nl.Responses.from_trials(gappy[seen, 1], contrast=SHOWN[seen])
    expected, table = nl.fit_descriptive(alone, method="quasi-poisson"), fits.table(0.999)
    for name, found in expected.estimates.items():
        assert_allclose([table.loc["b", name], fits[1].estimates[name].value], found.value, 1e-5)
    assert all(table.contrast_c_half_low < CELLS.tuning.c_half)
    assert all(table.contrast_c_half_high > CELLS.tuning.c_half)
    cells = fits.population()
    assert_allclose(cells.noise.fano, table.fano)
    assert_allclose(cells.mean(-1), [fits[name].predict(contrast=0.1) for name in fits])
    assert cells.sample(-1, rng=0).dtype.kind == "i"
    assert nl.detection_threshold(cells) == pytest.approx(nl.detection_threshold(CELLS), rel=0.2)


def test_a_bad_neuron_is_reported_and_does_not_stop_the_rest():
    flat = np.random.default_rng(0).poisson(5, 600)
    counts = np.c_[0 * SHOWN, COUNTS[:, 0], np.nan * SHOWN, flat]
    with pytest.warns(nl.FitWarning) as caught:
        fits = nl.Recording(counts, contrast=SHOWN, names=["s", "$a^$", "gone", "flat"]).fit()
    assert "neuron 's' has no fit: it never fired [left-out]" in [str(w.message) for w in caught]
    assert list(fits.failures) == ["s", "gone"] and fits[1] == RECORDING.fit()["a"]
    assert list(fits.table().r_max.isna()) == [True, False, True, False]
    with pytest.raises(ValueError, match="'gone' has no fit: all of its counts are missing"):
        fits[2]
    with pytest.warns(nl.FitWarning, match="lacks neuron 's', 'gone'"):
        assert [fits.population(without=c).n_neurons for c in ([], ["undecided"])] == [2, 1]
    figure = fits.plot()
    figure.canvas.draw()
    titles = [ax.get_title() for ax in figure.axes]
    assert titles == ["s (no fit)", r"\$a^\$", "gone (no fit)", "flat *"]
    x, y = figure.axes[1].lines[-1].get_data()
    assert_allclose(y, fits[1].predict(contrast=x))
    plt.close(figure)


def test_workers_and_a_progress_bar_change_no_fit(capsys):
    assert RECORDING.fit(workers=2, progress=True) == RECORDING.fit()
    assert "3/3" in capsys.readouterr().err


def test_two_dimensions_are_fitted_together_and_must_be_parted_for_the_rest():
    angle, contrast = (np.tile(v.ravel(), 10) for v in np.meshgrid(np.arange(0, 180, 20), LEVELS))
    means = 30 * contrast**2 / (contrast**2 + 0.01) * 2 ** -(((angle - 80) / 25) ** 2) + 1
    recording = nl.Recording(
        np.random.default_rng(0).poisson(means), contrast=contrast, orientation=angle
    )
    fits = recording.fit()
    assert_allclose(fits.population("orientation").tuning.preferred, 80, atol=2)
    assert len(fits.plot(dimension="orientation").axes[0].lines[0].get_xdata()) == 9
    plt.close()
    with pytest.raises(ValueError, match="dimension must be one of"):
        fits.population()
    with pytest.raises(ValueError, match="contrast and orientation both vary"):
        recording.decode()
    assert recording[angle == 80].axis.name == "contrast"


def test_variability_agrees_with_pandas_with_gaps_and_unequal_repeats():
    keep = np.random.default_rng(0).random(600) < 0.3 + 0.7 * SHOWN
    counts, shown = with_gaps(COUNTS)[keep], SHOWN[keep]
    recording, groups = nl.Recording(counts, contrast=shown), pd.DataFrame(counts).groupby(shown)
    spare = groups.count() - 1
    fano = (spare * groups.var()).sum() / (spare * groups.mean()).sum()
    assert_allclose(recording.fano_factors().value, fano)
    scores = groups.transform(lambda column: zscore(column, ddof=1, nan_policy="omit"))
    assert_allclose(recording.noise_correlations(), scores.corr(), atol=1e-12)
    assert_allclose(recording.signal_correlations(), groups.mean().corr())


def test_noise_correlations_are_those_of_a_shared_gain_and_shuffling_removes_them():
    cells = nl.Population(nl.VonMises(0, [0, 90], 1, r0=[10, 40]), nl.Goris(0.3))
    shown = np.tile([0, 360, 90, 180], 2500)
    recording = nl.Recording(cells.sample(shown, rng=0)[0], direction=shown, choice=shown > 0)
    expected = 0.09 * 400 / np.sqrt(19 * 184)
    assert_allclose(recording.noise_correlations()[0, 1], expected, atol=0.03)
    mixed = recording.shuffled(rng=0)
    assert abs(mixed.noise_correlations()[0, 1]) < 0.04 and mixed.choice is None
    assert_allclose(mixed.fano_factors().value, recording.fano_factors().value)
    for angle in (0, 90, 180):
        assert_array_equal(
            *(np.sort(r.counts[shown % 360 == angle], 0) for r in (mixed, recording))
        )
    assert "3 levels" in repr(recording)


@pytest.mark.parametrize("name", ["fano_factors", "noise_correlations", "signal_correlations"])
def test_a_silent_neuron_is_named_and_changes_nothing_else(name):
    recording = nl.Recording(np.c_[COUNTS, 0 * SHOWN], contrast=SHOWN)
    with pytest.warns(nl.DataWarning, match="neuron '3' is NaN"):
        found, expected = (getattr(each, name)() for each in (recording, RECORDING))
    found, expected = (np.atleast_2d(getattr(v, "value", v)) for v in (found, expected))
    assert np.isnan(found[:, 3]).all()
    assert_allclose(found[:3, :3], expected)


@pytest.mark.parametrize("name", ["fano_factors", "noise_correlations", "shuffled", "decode"])
def test_a_continuous_stimulus_must_be_binned_for_what_needs_repeats(name):
    recording = nl.Recording(COUNTS, orientation=np.random.default_rng(0).uniform(-5, 185, 600))
    with pytest.raises(ValueError, match="binned"):
        getattr(recording, name)()
    binned = recording.binned(20)
    assert np.abs(binned.orientation - recording.orientation).max() <= 10
    assert "9 levels" in repr(binned) and getattr(binned, name)() is not None


def test_neurons_recorded_separately_have_no_noise_correlations():
    with pytest.raises(ValueError, match="recorded separately"):
        nl.Recording(COUNTS, contrast=SHOWN, simultaneous=False)[::2].noise_correlations()


def test_a_neurometric_function_passes_through_scikit_learns_areas():
    gappy = with_gaps(COUNTS)[:, 2]
    fit = nl.Recording(gappy, contrast=SHOWN).neurometric(0)
    pairs = [np.isin(SHOWN, [0, level]) & ~np.isnan(gappy) for level in LEVELS[1:]]
    areas = [roc_auc_score(SHOWN[rows] > 0, gappy[rows]) for rows in pairs]
    assert_allclose([fit.levels, fit.data.value], [LEVELS[1:], areas])
    assert np.all(np.abs(fit.predict(fit.levels) - areas) < 3 * fit.data.standard_error)
    truth = nl.detection_threshold(nl.Population(nl.NakaRushton(40, 0.2, 2, 2), CELLS.noise))
    low, high = fit.threshold_interval(0.75)
    assert low < truth < high and "Neurometric fit" in str(fit)
    assert_allclose(fit.estimate("threshold").standard_error, (high - low) / 4, rtol=0.3)
    ratio = RECORDING.neurometric("c").compare(
        nl.fit_weibull([0.01, 0.02, 0.04], [60, 80, 99], 100)
    )
    assert ratio.confidence_intervals()["threshold_ratio"][0] > 1


def test_a_neurometric_function_takes_increments_on_a_pedestal_across_zero_degrees():
    shown = np.tile([350, 354, 358, 2, 10, 30, 300], 60)
    counts = nl.Population(nl.VonMises(60, 50, 2), nl.Poisson()).sample(shown, rng=0)[0]
    assert_allclose(
        nl.Recording(counts, direction=shown).neurometric(0, -10).levels, [4, 8, 12, 20, 40]
    )


def test_a_neurometric_function_needs_a_blank_and_a_rise():
    with pytest.raises(ValueError, match="no trial's contrast is 0.*pedestal="):
        RECORDING[SHOWN > 0].neurometric(0)
    with pytest.raises(ValueError, match="no more to any stimulus"):
        nl.Recording(0 * SHOWN, contrast=SHOWN).neurometric(0)
    noise, found = np.random.default_rng(0).poisson(5, (600, 40)), []
    for neuron in range(40):
        try:
            with warnings.catch_warnings(action="ignore"):
                fit = nl.Recording(noise, contrast=SHOWN).neurometric(neuron)
            found.append(bool({"no-rise", "extrapolated"} & set(fit.doubts)))
        except ValueError:
            found.append(True)
    assert all(found)


def test_choice_probability_is_the_roc_area_within_stimuli():
    rng, shown = np.random.default_rng(0), np.repeat([0, 1], [3000, 1000])
    chose = rng.random(4000) < 0.2 + 0.6 * shown
    counts = rng.poisson(np.c_[5 + 9 * shown, 5 + 9 * shown + chose])
    labels = np.where(rng.random(4000) < 0.1, None, np.where(chose, "right", "left"))
    recording = nl.Recording(counts, x=shown, choice=labels)
    found, areas, weights = recording.choice_probability("right"), [], []
    for level in (0, 1):
        a, b = (counts[(shown == level) & (labels == side)] for side in ("right", "left"))
        areas.append(mannwhitneyu(a, b).statistic / len(a) / len(b))
        weights.append(len(a) * len(b) / (len(a) + len(b)))
    assert_allclose(found.value, np.average(areas, 0, weights))
    assert list(np.abs(found.value - 0.5) > 3 * found.standard_error) == [False, True]
    assert_allclose(recording.choice_probability("left").value, 1 - found.value)
    with pytest.raises(ValueError, match="choice must be one of"):
        recording.choice_probability("up")
    with pytest.raises(ValueError, match="no choices"):
        RECORDING.choice_probability(1)


def test_choices_may_be_masked_and_named_by_numpy_values():
    chose, hidden = COUNTS[:, 0] % 2, np.arange(600) % 7 == 0
    masked, blanked = (
        nl.Recording(COUNTS, contrast=SHOWN, choice=choice).choice_probability(chose.max())
        for choice in (np.ma.masked_array(chose, hidden), np.where(hidden, np.nan, chose))
    )
    assert masked == blanked


def test_bins_are_even_and_are_doubted_when_the_stimulus_in_them_would_pass_for_choice():
    rng = np.random.default_rng(0)
    x = rng.uniform(-20, 20, 2000)
    recording = nl.Recording(rng.poisson(30 + x), x=x, choice=x + rng.normal(0, 5, 2000) > 0)
    found = recording.binned(1).choice_probability(True)
    assert abs(found.value - 0.5) < 3 * found.standard_error
    with pytest.warns(nl.DataWarning, match=r"explains 2\d% of a neuron's variance"):
        recording.binned(10)  # which leaves a variance of 100/12, beside a Poisson 30
    regular = nl.Recording(COUNTS, orientation=np.arange(600) % 18 * 10 + 5)
    assert "18 levels" in repr(regular.binned(10))


def test_single_precision_neither_splits_a_stimulus_nor_drops_one():
    mixed = nl.Recording(COUNTS, contrast=np.r_[SHOWN[:300], SHOWN[300:].astype("f4")], names="abc")
    for use in (
        lambda r: r.fano_factors(),
        lambda r: r.linear_fisher(LEVELS[3], LEVELS[4]),
        lambda r: r.linear_fisher(LEVELS[2], LEVELS[5], between=True),
    ):
        assert_allclose(use(mixed).value, use(RECORDING).value, rtol=1e-5)
    assert_array_equal(*(r.decode(rng=0) == r.contrast for r in (mixed, RECORDING)))
    angles = np.degrees(np.arange(600, dtype="f4") % 16 * np.float32(np.pi / 8))
    assert "8 levels" in repr(nl.Recording(COUNTS, orientation=angles))


def test_every_neurons_neurometric_function_comes_as_one_table():
    recording = nl.Recording(np.c_[COUNTS[:, 2], 0 * SHOWN], contrast=SHOWN, names="cs")
    with pytest.warns(nl.FitWarning, match="neuron 's' has no fit"):
        table = recording.neurometrics().table()
    assert table.threshold["c"] == RECORDING.neurometric("c").threshold() and table.failure["s"]
    with pytest.raises(ValueError, match="direction has no blank"):
        nl.Recording(COUNTS, direction=np.arange(600) % 4 * 20).neurometric(0)


def test_a_weak_neurons_ceiling_is_noticed_whenever_it_spoils_the_threshold():
    rng, shown = np.random.default_rng(0), np.tile([0, 0.03, 0.06, 0.12, 0.25, 0.5, 1], 60)
    counts = rng.poisson(1.5 * shown**2 / (shown**2 + 0.04), (40, shown.size)).T
    truth, recording = 0.2 / np.sqrt(1.5 / np.log(2) - 1), nl.Recording(counts, contrast=shown)
    with pytest.warns(nl.FitWarning, match="level off near"):
        assert recording.neurometrics().table().doubts.str.contains("misfit").mean() > 0.9
    with warnings.catch_warnings(action="ignore"):
        freed = recording.neurometrics(lapse=None).table()
    assert np.mean((freed.threshold_low < truth) & (truth < freed.threshold_high)) > 0.85
