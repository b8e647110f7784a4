"""The order in which a ranking puts designs, and which it admits."""

from spacefill.criteria import Ranking


def order(ranking, **scores_by_id):
    return sorted(scores_by_id, key=lambda id: ranking.key(scores_by_id[id], id))


def test_each_criterion_counts_in_its_own_direction_and_a_missing_score_comes_last():
    found = order(
        Ranking(("min_l1", "cd2")),
        a={"cd2": 0.1},
        b={"min_l1": 4, "cd2": 0.1},
        c={"min_l1": 5, "cd2": 0.3},
        d={"min_l1": 5, "cd2": 0.2},
    )
    assert found == ["d", "c", "b", "a"]


def test_rounding_errors_leave_a_tie_to_the_id():
    assert order(Ranking(("cd2",)), b={"cd2": 0.3}, a={"cd2": 0.1 + 0.2}) == ["a", "b"]


def test_options_tighten_a_limit_on_correlation_and_never_loosen_it():
    ranking = Ranking(("min_l1",), max_correlation=0.03)
    assert ranking.admits({"rho_max": 0.03}, levels=9)
    assert not ranking.given({"max_correlation": 0.01}).admits({"rho_max": 0.02}, levels=9)
    assert not ranking.given({"max_correlation": 0.5}).admits({"rho_max": 0.04}, levels=9)
