"""Time limits that cannot be kept."""

import pytest

from spacefill import generate
from spacefill.search import deadlines


def test_a_limit_that_cannot_be_kept_is_refused_with_one_that_can():
    with pytest.raises(
        ValueError, match=r"orthogonal at 3,000 x 300 needs at least [\d.]+ seconds"
    ):
        generate(3000, 300, "orthogonal", seconds=1)
    for overrun in (0.01, 0.021, 0.3, 77):
        least = deadlines.least_seconds(overrun)
        assert (
            deadlines.seconds_to_search(least, overrun, "") + overrun <= 1.2 * least + 0.02 + 1e-9
        )
