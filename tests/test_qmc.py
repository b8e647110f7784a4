"""The engine, in everything of SciPy's that takes one."""

import copy
import pickle

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import qmc_quad
from scipy.spatial.distance import pdist
from scipy.stats import qmc
from scipy.stats.sampling import NumericalInversePolynomial
from support import FORMAT_1, RELEASES

from spacefill import Catalog, CatalogEngine, NotInCatalog, lookup
from spacefill._utils.arrays import is_latin

never_warns = pytest.mark.filterwarnings("error")
may_repeat = pytest.mark.filterwarnings("ignore:.*use jitter=True")

SEEDS = [int, np.random.default_rng, np.random.RandomState]
MODES = [{}, {"scramble": True}, {"jitter": True}, {"shift": True}]
ON_THE_FACES = "maximin-continuous"


@may_repeat
@pytest.mark.parametrize("scramble", [False, True])
def test_a_seed_gives_the_variants_that_it_gave_in_the_release(scramble):
    engine, design = CatalogEngine(3, scramble=scramble, rng=4), lookup(12, 3)
    draws = np.random.default_rng(4).spawn(1)[0]
    for is_variant in (scramble, True, True):
        expected = design.variant(int(draws.integers(2**63))) if is_variant else design
        assert np.array_equal(engine.random(12), expected.points)


@may_repeat
@pytest.mark.parametrize("mode", MODES, ids=str)
def test_samples_stay_below_one(mode):
    assert lookup(20, 2, ON_THE_FACES).points.max() == 1
    sample = CatalogEngine(2, method=ON_THE_FACES, rng=0, **mode).random(20)
    assert 0 <= sample.min() < sample.max() < 1


@pytest.mark.parametrize("endpoint", [False, True])
@pytest.mark.parametrize(("low", "high"), [(5, None), (10, 12), (-3, 0), ([0, 10**9], [2, 2**31])])
def test_integers_reach_their_bounds_and_do_not_pass_them(low, high, endpoint):
    engine = CatalogEngine(2, method=ON_THE_FACES)
    sample = engine.integers(low, u_bounds=high, n=9, endpoint=endpoint)
    low, high = (0, low) if high is None else (low, high)
    assert (sample.min(axis=0) == low).all()
    assert (sample.max(axis=0) == np.array(high) - 1 + endpoint).all()


@pytest.mark.parametrize("keyword", ["rng", "seed"])
@pytest.mark.parametrize("kind", SEEDS)
@never_warns
def test_every_kind_of_seed_repeats_its_own_results(kind, keyword):
    def results(seed):
        engine = CatalogEngine(2, jitter=True, **{keyword: kind(seed)})
        area = qmc_quad(lambda x: x[0] * x[1], [0, 0], [1, 1], n_points=20, qrng=engine)
        return *area, *engine.random(20).flat, *stats.Normal().sample(3, rng=engine)

    assert results(1) == results(1)
    assert not set(results(1)) & set(results(2))


def test_the_standard_error_of_an_integral_covers_its_error():
    def same_for_all_variants(x):
        return np.prod(4 * abs(x - 0.5), axis=0)

    engine = CatalogEngine(3, catalog=FORMAT_1, scramble=True, jitter=True, rng=0)
    found = qmc_quad(
        same_for_all_variants, [0] * 3, [1] * 3, n_points=12, n_estimates=100, qrng=engine
    )
    assert abs(found.integral - 1) < 3 * found.standard_error < 0.1


@never_warns
def test_an_integral_with_the_defaults():
    found = qmc_quad(lambda x: x[0] * x[1] ** 2, [0, 0], [1, 3], qrng=CatalogEngine(2))
    assert found.integral == pytest.approx(4.5, rel=0.01)
    assert found.standard_error > 0


@may_repeat
@pytest.mark.parametrize("mode", MODES, ids=str)
def test_skipping_resetting_and_copying_keep_the_sequence(mode):
    engine = CatalogEngine(3, rng=1, **mode)
    sequence = [engine.random(n) for n in (12, 0, 1, 20)]
    assert np.array_equal(engine.reset().random(12), sequence[0])
    engine.reset().fast_forward(12).fast_forward(0).fast_forward(1)
    for twin in (copy.deepcopy(engine), pickle.loads(pickle.dumps(engine)), engine):
        assert np.array_equal(twin.random(20), sequence[-1])


def test_a_size_that_is_not_stored_can_be_skipped_but_not_drawn():
    engine = CatalogEngine(3).fast_forward(10**9)
    assert engine.num_generated == 10**9
    with pytest.raises(NotInCatalog, match="give the engine generate=True"):
        engine.random(1234)


@pytest.mark.parametrize("n", [-1, 2.5, "3"])
@pytest.mark.parametrize("call", [CatalogEngine.random, CatalogEngine.fast_forward])
def test_a_bad_count_is_named(call, n):
    with pytest.raises(ValueError, match=r"n \(runs\) must be"):
        call(CatalogEngine(2), n)


@pytest.mark.parametrize("method", ["maximin", ON_THE_FACES])
@never_warns
def test_single_points_are_uniform(method):
    engine = CatalogEngine(2, method=method, rng=0)
    points = np.vstack([engine.random() for _ in range(100)])
    assert stats.kstest(points.ravel(), "uniform").pvalue > 0.01


@never_warns
def test_a_warning_says_when_samples_may_be_the_same():
    with pytest.warns(UserWarning, match="seed changes nothing") as caught:
        CatalogEngine(5, rng=1).random(20)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="at most 8 variants"):
        CatalogEngine(2, scramble=True, seed=1).random(20)
    engine = CatalogEngine(2)
    with pytest.warns(UserWarning, match="same runs as an earlier one"):
        [engine.random(20) for _ in range(9)]
    assert np.array_equal(engine.reset().random(20), lookup(20, 2).points)  # and no warning


@never_warns
def test_jitter_gives_distinct_samples_in_the_cells_of_the_design():
    samples = [CatalogEngine(2, jitter=True, rng=seed).random(20) for seed in range(10)]
    assert len(np.unique(samples)) == np.size(samples)
    assert (np.floor(np.array(samples) * 20) == lookup(20, 2).matrix).all()
    assert is_latin(CatalogEngine(2, shift=True, rng=0).random(20))


@pytest.mark.parametrize("inverse", [True, False])
@never_warns
def test_multivariate_normal(inverse):
    engine = CatalogEngine(2, method="uniform")
    covariance = np.array([[1, 0.5], [0.5, 2]])
    normal = qmc.MultivariateNormalQMC([1, 2], covariance, engine=engine, inv_transform=inverse)
    sample = normal.random(200)
    assert sample.mean(axis=0) == pytest.approx([1, 2], abs=0.05)
    assert np.cov(sample.T) == pytest.approx(covariance, abs=0.1)


@never_warns
def test_multinomial_and_numerical_inversion():
    engine = CatalogEngine(1, jitter=True, rng=0)
    counts = qmc.MultinomialQMC([0.25, 0.75], 10, engine=engine).random(20)
    assert set(map(tuple, counts)) == {(2, 8), (3, 7)}
    sample = NumericalInversePolynomial(stats.uniform(), domain=(0, 1)).qrvs(10, qmc_engine=engine)
    assert is_latin(sample[:, None])


@never_warns
def test_the_columns_of_a_distributions_sample_are_latin_and_independent():
    sample = stats.Uniform(a=0, b=1).sample((400, 3), rng=CatalogEngine(1, rng=0))
    assert is_latin(sample)
    assert len(np.unique(sample)) == sample.size
    assert np.corrcoef(sample.T) == pytest.approx(np.eye(3), abs=0.15)


@pytest.mark.parametrize(("version", "n", "p"), [("0.3.0", 12, 3), ("0.4.0", 9, 2)])
def test_a_released_pickle_can_do_all_that_a_new_engine_can(version, n, p, monkeypatch):
    monkeypatch.chdir(RELEASES[version])
    engine = pickle.loads((RELEASES[version] / "objects.pickle").read_bytes())["engine"]
    found = qmc_quad(lambda x: x[0], [0] * p, [1] * p, n_points=n, qrng=engine.reset())
    assert found.integral == pytest.approx(0.5, abs=0.02)


@pytest.mark.filterwarnings("ignore:The seed changes nothing")
def test_the_engine_stands_in_for_latin_hypercube():
    engine = CatalogEngine(d=5, rng=1)
    first, second = engine.random(20), engine.random(20)
    assert isinstance(engine, qmc.QMCEngine)
    assert (first == lookup(20, 5).points).all()
    assert (first != second).any()
    assert pdist(first) == pytest.approx(pdist(second))
    assert (engine.reset().random(20) == first).all()
    assert (engine.random(20) == second).all()


def test_the_engine_generates_only_if_asked():
    with pytest.raises(NotInCatalog):
        CatalogEngine(3, catalog=Catalog(FORMAT_1)).random(9)
    assert CatalogEngine(3, catalog=Catalog(FORMAT_1), generate=True).random(9).shape == (9, 3)
