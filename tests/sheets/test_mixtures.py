"""The warning for old runs that are a mixture, where no rule says so."""

import numpy as np
import pandas as pd
import pytest

from spacefill import Space

QUICK = {"effort": 0.01, "quiet": True}


@pytest.mark.parametrize("error", [0, 0.01])
@pytest.mark.parametrize("others", [{}, {"temp": (40, 90)}])
def test_it_gives_the_rule_to_write(error, others, rng):
    parts = 100 * rng.dirichlet(np.ones(3), 12) * rng.uniform(1 - error, 1 + error, (12, 1))
    sheet = pd.DataFrame(parts, columns=["a", "b", "sea salt"]).assign(temp=rng.uniform(40, 90, 12))
    factors = dict.fromkeys(["a", "b", "sea salt"], (0, 101)) | others
    with pytest.warns(UserWarning, match=r'sum to 100, .* "a \+ b \+ `sea salt` == 100"'):
        Space(factors).extend(sheet, 3, **QUICK)


@pytest.mark.filterwarnings("error")
def test_it_is_silent_if_the_rule_is_given_or_the_total_is_steady_for_another_reason(rng):
    mixture = Space(3, constraints="x1 + x2 + x3 == 1")
    assert len(mixture.extend(mixture.plan(8, **QUICK), 3, **QUICK)) == 11
    narrow = Space({"kelvin": (300, 301), "share": (0, 1)})
    assert len(narrow.extend(narrow.plan(8, **QUICK), 3, **QUICK)) == 11
