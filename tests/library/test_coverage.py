import numpy as np
import pytest
from derived_designs import DERIVED
from designs import DESIGNS, repeat

pytestmark = pytest.mark.coverage

# Halfway between 95% and 88%. In 400 runs those are 3.2 and 2.2 standard errors away.
ENOUGH = 0.915


@pytest.mark.parametrize("name", DESIGNS | DERIVED)
def test_intervals_hold_the_truth_or_the_fit_warns_that_they_do_not(name):
    design = (DESIGNS | DERIVED)[name]
    # A design that is known to fall short need only show that it always says so.
    coverage, doubts = repeat(design._replace(runs=100) if design.warning else design)
    if design.warning:
        assert np.mean([design.warning in doubt for doubt in doubts]) > 0.9 and all(doubts)
    else:
        assert min(coverage.values()) >= ENOUGH, coverage
    misfits = ("miss", "not follow", "not proportional", "different", "distributed", "correlated")
    assert np.mean([any(word in doubt for word in misfits) for doubt in doubts]) < 0.06
