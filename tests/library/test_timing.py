"""Spike trains and timed decisions agree with distributions worked out by other routes."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

from neurolib.models import timing
from neurolib.models.timing import simulate_decisions, spike_train

RARE = 1e-6


def chain(up, down, bound):
    """The rates at which the lead moves between its values, from -bound to bound."""
    moves = up * np.eye(2 * bound + 1, k=1) + down * np.eye(2 * bound + 1, k=-1)
    moves[[0, -1]] = 0
    return moves - np.diag(moves.sum(axis=1))


def assert_frequency(events, chance):
    assert stats.binomtest(int(events.sum()), events.size, chance).pvalue > RARE


@pytest.mark.parametrize("dead_time", [0, 0.01])
def test_intervals_are_a_dead_time_and_an_exponential_wait(dead_time):
    times = spike_train(40, 500, 0, dead_time=dead_time)
    assert times[0] > 0 and 499 < times[-1] < 500
    assert stats.kstest(np.diff(times), stats.expon(dead_time, 0.025 - dead_time).cdf).pvalue > RARE


def test_a_short_train_is_empty_as_often_as_a_poisson_count_is_zero():
    rng = np.random.default_rng(0)
    empty = np.array([spike_train(10, 0.1, rng).size == 0 for _ in range(2000)])
    assert_frequency(empty, stats.poisson.pmf(0, 1))


@pytest.mark.parametrize(("up", "down", "bound"), [(30, 20, 4), (25, 25, 3), (5, 9, 1)])
def test_choices_and_times_follow_the_matrix_exponential_of_the_chain(up, down, bound):
    correct, time = simulate_decisions(up, down, bound, 20_000, 0)
    for by in (0.1, 0.3, 50):
        wrong, *_, right = expm(chain(up, down, bound) * by)[bound]
        assert_frequency(correct & (time < by), right)
        assert_frequency(~correct & (time < by), wrong)


def test_an_unopposed_pool_takes_a_gamma_time_to_pass_each_bound():
    correct, time = simulate_decisions(10, 0, [2, 4.5], 5000, 0)
    assert correct.all()
    for times, spikes in zip(time.T, (2, 5), strict=True):
        assert stats.kstest(times, stats.gamma(spikes, scale=0.1).cdf).pvalue > RARE


def test_a_falling_bound_meets_a_lead_between_spikes_and_a_tie_is_a_guess():
    correct, time = simulate_decisions(2, 0, 2, 20_000, 0, deadline=1)
    assert time.max() == 1
    assert_frequency(time == 0.5, stats.poisson.pmf(1, 1))
    assert_frequency(time == 1, stats.poisson.pmf(0, 2))
    assert_frequency(correct[time == 1], 0.5)


def test_a_seed_repeats_a_run():
    first, again, other = (simulate_decisions(30, 20, 4, 9, seed).time for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spike_train(-1, 1), "rate must"),
        (lambda: spike_train(1, np.inf), "duration must"),
        (lambda: spike_train([1, 2], 1), "single number"),
        (lambda: spike_train(100, 1, dead_time=0.01), "below the mean interval"),
        (lambda: spike_train(1e6, 1e6), "at most"),
        (lambda: simulate_decisions(-1, 2, 3, 4), "rate_for must"),
        (lambda: simulate_decisions(1, np.nan, 3, 4), "rate_against must"),
        (lambda: simulate_decisions(0, [1, 0], 3, 4), r"rate_for \+ rate_against"),
        (lambda: simulate_decisions(1, 2, 0, 4), "bound must"),
        (lambda: simulate_decisions(1, 2, 3, 0.5), "trials must"),
        (lambda: simulate_decisions(1, 2, 3, 10**12), "at most"),
        (lambda: simulate_decisions(1, 2, 3, 4, deadline=0), "deadline must"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_bound_out_of_reach_is_an_error_and_not_a_guess(monkeypatch):
    monkeypatch.setattr(timing, "_MOST_SPIKES", 100)
    with pytest.raises(ValueError, match="within 100 spikes; got 1000"):
        simulate_decisions(1, 1, 1000, 2)


def test_a_silent_neuron_and_an_empty_interval_have_no_spikes():
    assert spike_train(0, 1, dead_time=0.002).size == spike_train(20, 0).size == 0


@pytest.mark.parametrize("bound", [3, 3.0000000000000004, 2.9999999999999996, 2.5])
def test_rounding_error_does_not_raise_the_bound_by_a_spike(bound):
    score = simulate_decisions(30, 20, bound, 40_000, rng=0).correct.mean()
    assert abs(score - 1 / (1 + (20 / 30) ** 3)) < 5 * np.sqrt(0.25 / 40_000)
