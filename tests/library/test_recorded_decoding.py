"""Held-out decoding and linear Fisher information, against other libraries and known truths."""

import numpy as np
import pytest
from derived_designs import BELLS, information_over, true_information
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import PredefinedSplit, cross_val_predict

import neurolib as nl

DIRECTIONS = np.arange(0, 360, 30)
SHOWN, FOLDS = np.tile(DIRECTIONS, 40), np.arange(480) // 96
WEAK = BELLS.replace(r_max=4)
RECORDING = nl.Recording(WEAK.sample(SHOWN, rng=0)[0], direction=SHOWN)
METHODS = pytest.mark.parametrize("method", ["poisson", "linear"])


def record(cells, shown, seed=0):
    return nl.Recording(cells.sample(shown, rng=seed)[0], direction=shown)


def test_the_linear_decoder_is_scikit_learns_discriminant():
    expected = cross_val_predict(
        LinearDiscriminantAnalysis(), RECORDING.counts, SHOWN, cv=PredefinedSplit(FOLDS)
    )
    assert_array_equal(RECORDING.decode("linear", folds=FOLDS, shrinkage=0, rng=0), expected)
    assert 0.4 < np.mean(expected == SHOWN) < 0.9


def test_the_poisson_decoder_is_pynapples():
    import pynapple as nap
    import xarray

    test, counts = FOLDS == 0, RECORDING.counts
    means = [(counts[~test & (angle == SHOWN)].sum(axis=0) + 0.5) / 32 for angle in DIRECTIONS]
    curves = xarray.DataArray(np.transpose(means), coords={"unit": np.arange(20), "x": DIRECTIONS})
    frame = nap.TsdFrame(t=np.arange(96) + 0.5, d=counts[test])
    expected = nap.decode_bayes(curves, frame, nap.IntervalSet(0, 96), 1.0)[0].values
    assert_array_equal(RECORDING.decode(folds=FOLDS, rng=0)[test], expected)


@METHODS
@pytest.mark.parametrize("repeats", [[3] * 4, [40] * 4, [10, 15, 20, 60]])
def test_pure_noise_decodes_at_chance_and_favours_no_stimulus(method, repeats):
    rng, shown, hits = np.random.default_rng(0), np.repeat(np.arange(4), repeats), []
    for _ in range(100):
        found = nl.Recording(rng.poisson(3, (shown.size, 50)), x=shown).decode(method, rng=rng)
        hits.append([np.mean(found[shown == level] == level) for level in range(4)])
    for score in (np.array(hits), np.mean(hits, axis=1)):
        assert np.all(np.abs(score.mean(axis=0) - 0.25) < 4 * score.std(axis=0) / 10)


@pytest.mark.parametrize("method", ["poisson", "linear", "local"])
def test_a_trials_own_label_never_reaches_its_estimate(method):
    shown = np.tile([0, 10, 20], 100)
    first, folds = record(BELLS, shown), np.arange(300) // 30
    relabelled = nl.Recording(first.counts, direction=np.r_[np.roll(shown[:30], 1), shown[30:]])
    assert_allclose(*(r.decode(method, folds=folds, rng=0)[:30] for r in (first, relabelled)))


@METHODS
def test_silent_neurons_change_nothing(method):
    padded = nl.Recording(np.c_[RECORDING.counts, np.zeros((480, 30))], direction=SHOWN)
    assert_array_equal(padded.decode(method, rng=0), RECORDING.decode(method, rng=0))
    assert padded.linear_fisher(0, 30) == RECORDING.linear_fisher(0, 30)


def test_missing_counts_are_skipped_by_the_poisson_decoder_and_named_by_the_rest():
    counts = RECORDING.counts.copy()
    counts[FOLDS == 0, 10:], counts[0] = np.nan, np.nan
    gappy = nl.Recording(counts, direction=SHOWN)
    with pytest.warns(nl.DataWarning, match="1 of the 480 trials have counts from under half"):
        found, expected = (r.decode(folds=FOLDS, rng=0) for r in (gappy, RECORDING[:, :10]))
    assert np.isnan(found[0])
    assert_array_equal(found[1:96], expected[1:96])
    for use in (lambda r: r.decode("linear"), lambda r: r.linear_fisher(0, 30)):
        with pytest.raises(ValueError, match=r"are missing.*complete\(\)"):
            use(gappy)
    assert gappy.complete() == RECORDING[96:]


def test_the_linear_decoder_works_with_more_neurons_than_trials():
    many = nl.Population(nl.VonMises(3, np.arange(360), 2, 1), nl.Poisson())
    recording = record(many, np.tile(DIRECTIONS, 10))
    assert np.mean(recording.decode("linear", rng=0) == recording.direction) > 0.9
    with pytest.raises(ValueError, match="too few trials for the neurons"):
        recording.decode("linear", shrinkage=0)


def test_decoding_on_a_grid_reaches_fishers_limit_all_round_the_circle():
    cells, shown = BELLS.replace(noise=nl.Poisson()), np.tile(np.arange(-180, 180, 30), 300)
    recording = record(cells, shown)
    errors = recording.axis.difference(recording.decode(grid=np.arange(0, 360, 0.25), rng=0), shown)
    limit = nl.fisher_information(cells, 0) ** -0.5
    assert_allclose(errors.std(), limit, rtol=0.05)
    assert_allclose(np.sqrt(np.mean(errors.reshape(300, 12) ** 2, axis=0)), limit, rtol=0.17)


@METHODS
def test_contrasts_are_decoded_in_linear_units_blank_included(method):
    cells = nl.Population(nl.NakaRushton(400, np.geomspace(0.03, 1, 10), 2, 1), nl.Poisson())
    shown = np.tile([0, 0.05, 0.1, 0.2, 0.4], 20)
    recording = nl.Recording(cells.sample(np.log10(shown + 1e-9), rng=0)[0], contrast=shown)
    assert_array_equal(recording.decode(method, rng=0), shown)
    grid = np.append(0, np.geomspace(0.05, 0.4, 100))
    assert_allclose(recording.decode(method, grid=grid, rng=0), shown, rtol=0.15)
    for wrong, cause in [(np.log10(grid[1:]), "linear contrast"), (grid * 2, "within the range")]:
        with pytest.raises(ValueError, match=cause):
            recording.decode(method, grid=wrong)


def test_the_local_decoder_is_unbiased_and_reaches_the_information_across_zero_degrees():
    shown = np.random.default_rng(0).uniform(-10, 10, 8000) % 360
    recording = record(BELLS, shown)
    offsets = recording.axis.difference(shown, 0)
    errors = recording.axis.difference(recording.decode("local", rng=0), shown)
    limit = information_over(10)
    assert_allclose(errors.var(), 1 / limit, rtol=4 * (2 / 8000) ** 0.5)
    assert abs(np.polyfit(offsets, errors, 1)[0]) < 0.02
    found = recording.linear_fisher(350, 10, between=True)
    assert abs(found.value - limit) < 4 * found.standard_error


def test_folds_by_block_stop_drift_from_passing_for_a_signal():
    rng, block = np.random.default_rng(0), np.repeat(np.arange(40), 10)
    scores = []
    for _ in range(20):
        recording = nl.Recording(rng.poisson(rng.gamma(10, 1, (40, 50))[block]), x=block % 2)
        found = [recording.decode(folds=folds, rng=rng) for folds in (10, block // 2)]
        scores.append(np.mean(np.equal(found, block % 2), axis=1))
    leaky, honest = (np.mean(scores, axis=0) - 0.5) / (np.std(scores, axis=0) / 20**0.5)
    assert abs(honest) < 4 < leaky


@pytest.mark.parametrize(
    ("use", "cause"),
    [
        (lambda r: r.decode("local"), "narrow range"),
        (lambda r: r.decode("svm"), "method must be"),
        (lambda r: r.decode(shrinkage=0.1), "takes no shrinkage"),
        (lambda r: r.decode(folds=SHOWN), "one fold holds every trial"),
        (lambda r: r.decode(folds=[0, 1]), "a label for each"),
        (lambda r: r[:23].decode(), "330 was shown only once"),
        (lambda r: r[SHOWN == 0].decode(), "same stimulus"),
        (lambda r: r[:144].linear_fisher(0, 30), "20 neurons needs 26 or more trials.*are 24"),
        (lambda r: r.linear_fisher(0, 31), "nearest is 30.*between=True"),
        (lambda r: r.linear_fisher(0, 360), "2 or more different"),
        (lambda r: r.linear_fisher(0, 200, between=True), "under 180 apart"),
        (lambda r: r.linear_fisher(0, 30, 21), "at most 20"),
        (lambda r: nl.Recording(r.counts[:, [0, 1, 0]], x=SHOWN).linear_fisher(0, 30), "twice"),
        (lambda r: nl.Recording(r.counts, contrast=SHOWN / 360).linear_fisher(0, 0.25), "blank"),
        (lambda r: nl.Recording(r.counts, x=FOLDS).decode("local", rng=0), "not clearly rise"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_cause(use, cause):
    with pytest.raises(ValueError, match=cause):
        use(RECORDING)


def test_a_rare_stimulus_is_said_to_limit_the_decoder():
    with pytest.warns(nl.DataWarning, match="direction 0 has only 3 trials"):
        RECORDING[(SHOWN > 0) | (np.arange(480) < 36)].decode(rng=0)


def test_information_is_chapter_19s_corrected_formula():
    low, high = (RECORDING.counts[angle == SHOWN] for angle in (330, 0))
    slope = (high.mean(axis=0) - low.mean(axis=0)) / 30
    plug_in = slope @ np.linalg.inv((np.cov(low.T) + np.cov(high.T)) / 2) @ slope
    expected = plug_in * (80 - 20 - 3) / (80 - 2) - 2 * 20 / (40 * 30**2)
    assert_allclose(
        [RECORDING.linear_fisher(*ends).value for ends in [(330, 0), (0, -30)]], expected
    )


@pytest.mark.parametrize("repeats", [20, [25, 90]])
def test_information_has_no_bias_with_few_or_unequal_trials_shuffled_or_not(repeats):
    shown, means = np.repeat([0, 12], repeats), BELLS.mean([0, 12])
    private = np.sum((np.diff(means, axis=0) / 12) ** 2 / BELLS.variance([0, 12]).mean(axis=0))
    rng, found = np.random.default_rng(0), []
    for _ in range(400):
        recording = record(BELLS, shown, rng)
        untuned = nl.Recording(rng.poisson(5, (shown.size, 20)), direction=shown)
        rivals = recording, recording.shuffled(rng), untuned
        found.append([each.linear_fisher(0, 12).value for each in rivals])
    misses = np.mean(found, axis=0) - [true_information(), private, 0]
    assert np.all(np.abs(misses) < 4 * np.std(found, axis=0) / 20)


def test_information_about_contrast_is_per_log_unit_and_grows_with_independent_neurons():
    cells = nl.Population(nl.NakaRushton([50] * 16, 0.1, 2, 1), nl.Poisson())
    shown = np.tile(10.0 ** np.array([-1.03, -0.97]), 2000)
    recording = nl.Recording(cells.sample(np.log10(shown), rng=0)[0], contrast=shown)
    found = recording.linear_fisher(0.09333, 0.1072, [1, 4, 16], rng=0)
    expected = nl.fisher_information(cells, -1) * np.array([1, 4, 16]) / 16
    assert np.all(np.abs(found.value - expected) < 4 * found.standard_error)
    assert np.all(found.standard_error < expected / 8)


def test_drift_is_no_information_however_unequal_the_repeats():
    rng, found = np.random.default_rng(0), []
    for _ in range(200):
        counts = rng.poisson(np.linspace(10, 30, 150)[:, None], (150, 5))
        found.append(nl.Recording(counts, x=rng.permutation(150) < 30).linear_fisher(0, 1).value)
    assert np.mean(found) < 4 * np.std(found) / 200**0.5


def test_neurons_recorded_separately_are_taken_to_be_independent():
    shown, adapting = np.tile([0, 10], 200), np.linspace(1.3, 0.7, 400)
    counts = np.random.default_rng(0).poisson(adapting * (20 + 0.4 * shown), (30, 400)).T
    recording = nl.Recording(counts, direction=shown, simultaneous=False)
    each = [recording[:, neuron].linear_fisher(0, 10).value for neuron in range(30)]
    assert_allclose(recording.linear_fisher(0, 10).value, sum(each))
    together = nl.Recording(counts, direction=shown)
    assert_array_equal(
        recording.decode("linear", rng=0), together.decode("linear", shrinkage=1, rng=0)
    )


def test_gaps_that_starve_the_decoder_are_named():
    counts = RECORDING.counts.copy()
    counts[SHOWN == 90, 3] = np.nan
    with pytest.warns(nl.DataWarning, match="columns 3 lack most counts"):
        nl.Recording(counts, direction=SHOWN).decode()
    counts[SHOWN == 90] = np.nan
    with pytest.raises(ValueError, match="direction 90 has the fewest"):
        nl.Recording(counts, direction=SHOWN).decode()


def test_a_right_answer_equals_the_stimulus_however_its_angle_is_written():
    written = nl.Recording(RECORDING.counts, direction=SHOWN + 360 * (FOLDS - 2))
    assert_array_equal(*(r.decode(rng=0) == r.direction for r in (written, RECORDING)))
