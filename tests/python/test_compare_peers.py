import importlib
from pathlib import Path

import pytest


@pytest.fixture
def compare(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "bench")
    return importlib.import_module("compare_peers")


def runs(compare, trials, mean):
    """Two runs in which T has a standard deviation of 10."""
    return [compare.Run(trials, mean, 10 / trials**0.5, round(trials * mean), 1)] * 2


def test_a_peer_with_a_wrong_mean_fails_the_comparison(compare):
    near = {"ringmarch": runs(compare, 10**6, 20), "slow": runs(compare, 50, 24)}
    compare.check_means({"sparse": near})
    with pytest.raises(SystemExit, match=r": wrong at sparse by 5\.0$"):
        compare.check_means({"sparse": {**near, "wrong": runs(compare, 50, 15)}})


def test_the_steps_to_an_interval_follow_from_the_spread(compare):
    trials = (1.959964 * 10 / (0.001 * 20)) ** 2
    assert compare.steps_to_interval(runs(compare, 1000, 20)) == pytest.approx(20 * trials)


def test_a_peer_that_sits_a_point_out_leaves_its_cells_empty(compare, capsys):
    own = runs(compare, 1000, 20)
    compare.print_tables({"rare": {"controlled": own, "ringmarch": own, "Numba": own}}, ["Numba", "Mesa"])
    assert "| `rare` | 0.0200 ±0% | 0.0200 ±0% |  | 1.00 ±0% |  |" in capsys.readouterr().out
