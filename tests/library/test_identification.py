import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

import neurolib as nl

ANGLES = np.linspace(-90, 90, 3601)
UNIT = np.linspace(0, 1, 11)


def oriented(noise, r_max=40, r0=0):
    return nl.Population(nl.OrientationTuning(r_max, 0, 20, r0), noise)


def test_certainty_is_the_papers_equation_6():
    def likelihood(angle):
        mean = 10 * 2 ** -((angle / 20) ** 2) + 0.2
        return stats.norm.pdf(7.3, mean, np.sqrt(1.5 * mean))

    found = nl.certainty_function(oriented(nl.ScaledNormal(1.5), 10, 0.2), [7.3], ANGLES)
    assert_allclose(found.density, likelihood(ANGLES) / quad(likelihood, -90, 90)[0], rtol=1e-6)


def test_poisson_counts_and_an_exponential_prior_give_a_gamma_density_on_an_uneven_grid():
    mean = np.geomspace(1e-3, 40, 5000)
    found = nl.certainty_from_means(
        np.outer(mean, [1, 2]), nl.Poisson(), [3, 4], mean, prior=np.exp(-mean)
    )
    assert_allclose(found.density, stats.gamma.pdf(mean, 8, scale=1 / 4), rtol=1e-5)


@pytest.mark.parametrize("level", [0.5, 0.95, 0.99])
def test_region_of_a_skewed_density_has_equal_heights_and_not_equal_tails(level):
    law, x = stats.gamma(3), np.linspace(0, 40, 40_001)

    def upper(low):
        return law.ppf(law.cdf(low) + level)

    low = brentq(lambda a: law.pdf(a) - law.pdf(upper(a)), 1e-6, law.ppf(0.999 * (1 - level)))
    region = nl.Certainty(7 * law.pdf(x), x).region(level)
    assert_allclose(region.intervals, [[low, upper(low)]], atol=2e-3)  # two grid steps
    assert region.height == pytest.approx(law.pdf(low), rel=2e-3)
    assert level <= region.probability < level + 1e-3


def test_a_middling_count_gives_the_two_pieces_that_root_finding_gives():
    def likelihood(angle):
        return stats.poisson.pmf(20, 40 * 2 ** -((angle / 20) ** 2))

    def ends(height):
        return [brentq(lambda a: likelihood(a) - height, *side) for side in [(0, 20), (20, 90)]]

    total = quad(likelihood, 0, 90, points=[20])[0]
    low, high = ends(brentq(lambda h: quad(likelihood, *ends(h))[0] / total - 0.95, 1e-3, 0.08))
    region = nl.certainty_function(oriented(nl.Poisson()), [20], ANGLES).region()
    assert region.n_pieces == 2
    assert_allclose(region.intervals, [[-high, -low], [low, high]], atol=0.05)  # one grid step
    assert region.size == pytest.approx(np.diff(region.intervals).sum())


def test_region_of_a_bivariate_normal_is_the_chi_squared_ellipse():
    x, y = np.linspace(-6, 6, 601), np.linspace(-12, 12, 501)
    law = stats.multivariate_normal(cov=[[1, 1], [1, 4]])
    region = nl.Certainty(law.pdf(np.dstack(np.meshgrid(x, y, indexing="ij"))), x, y).region()
    assert region.size == pytest.approx(np.pi * np.sqrt(3) * stats.chi2.ppf(0.95, 2), rel=2e-3)
    assert region.n_pieces == 1


def test_two_neurons_that_each_see_one_dimension_give_a_product_in_four_pieces():
    x, y = ANGLES[::20], ANGLES[::30]
    first, second = (40 * 2 ** -((axis / 20) ** 2) for axis in (x, y))
    means = np.dstack(np.meshgrid(first, second, indexing="ij"))
    found = nl.certainty_from_means(means, nl.Poisson(), [15, 10], x, y)
    a, b = stats.poisson.pmf(15, first), stats.poisson.pmf(10, second)
    assert_allclose(found.density, np.outer(a / np.trapezoid(a, x), b / np.trapezoid(b, y)))
    assert found.region().n_pieces == 4


@pytest.mark.parametrize("noise", [nl.Poisson(), nl.Tolhurst(), nl.ConsulJain(1.5), nl.Goris(0.3)])
def test_regions_hold_the_stimulus_as_often_as_they_claim(noise):
    rng, cell, grid = np.random.default_rng(0), oriented(noise, 10, 0.5), ANGLES[::20]
    shown = np.rint(rng.uniform(0, grid.size - 1, 10_000)).astype(int)
    region = nl.certainty_function(cell, cell.sample(grid[shown], 1, rng)[0], grid).region(0.8)
    hits = region.inside[np.arange(shown.size), shown]
    assert hits.mean() == pytest.approx(region.probability.mean(), abs=5 * stats.sem(hits))


def test_each_trial_of_a_batch_is_treated_as_it_would_be_alone():
    cell, counts = oriented(nl.Poisson()), np.array([[3, 20, 40], [0, 9, 60]])
    sizes = nl.certainty_function(cell, counts[..., None], ANGLES).region().size
    alone = [nl.certainty_function(cell, [n], ANGLES).region().size for n in counts.flat]
    assert_allclose(sizes, np.reshape(alone, (2, 3)))


def test_an_untuned_neuron_rules_nothing_out():
    region = nl.certainty_function(oriented(nl.Poisson(), 0, 3), [2], ANGLES).region()
    assert_allclose(region.intervals, [[-90, 90]])
    assert region.probability == pytest.approx(1)


@pytest.mark.filterwarnings("ignore::neurolib.GridWarning")
def test_a_prior_may_exclude_everything_whose_likelihood_does_not_underflow():
    cell = oriented(nl.Poisson(), 5000)
    found = nl.certainty_function(cell, [5000], ANGLES, prior=ANGLES > 39.99)
    assert ANGLES[found.density.argmax()] == pytest.approx(40)


CELL = oriented(nl.Poisson())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nl.certainty_function(CELL, [1], [0]), "2 or more"),
        (lambda: nl.certainty_function(CELL, [1], [1, 0]), "increasing"),
        (lambda: nl.certainty_function(CELL, [1], [-np.inf, 0]), "grid must be finite"),
        (lambda: nl.certainty_function(CELL, [1, 2], UNIT), "counts must have shape"),
        (lambda: nl.certainty_function(CELL, [1], UNIT, prior=[1, 2]), "grid's shape"),
        (lambda: nl.certainty_function(CELL, [1], UNIT, prior=0), "prior must be above 0"),
        (lambda: nl.certainty_function(CELL, [1], UNIT, prior=-1), "at least 0"),
        (lambda: nl.certainty_from_means(UNIT, nl.Poisson(), [1], UNIT), "11, n_neurons"),
        (lambda: nl.Certainty(UNIT), "a grid for each"),
        (lambda: nl.Certainty(0 * UNIT, UNIT), "above 0 somewhere"),
        (lambda: nl.Certainty([1, 2], UNIT), "grids' shape"),
        (lambda: nl.Certainty(UNIT, UNIT).region(95), "level must be above 0 and below 1"),
        (lambda: nl.Certainty([UNIT, UNIT], UNIT).region().n_pieces, "single trial"),
        (lambda: nl.Certainty(np.eye(11), UNIT, UNIT).region().intervals, "single grid"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
