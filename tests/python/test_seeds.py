import joblib
import numpy as np
import pytest

import ringmarch

pytestmark = pytest.mark.filterwarnings("ignore::ringmarch.RingmarchWarning")


def seed_of(seed):
    return ringmarch.run(n=5, trials=2, seed=seed).seed


def test_none_is_seed_0():
    assert seed_of(None) == 0


@pytest.mark.parametrize("kind", [np.random.default_rng, np.random.PCG64, np.random.RandomState])
def test_a_generator_gives_its_next_seed(kind):
    generator = kind(1)
    assert seed_of(generator) == seed_of(kind(1)) != seed_of(generator)


def test_a_seed_sequence_gives_one_seed_and_its_children_others():
    parent = np.random.SeedSequence(7)
    assert seed_of(parent) == seed_of(parent) == parent.generate_state(1, np.uint64)[0]
    assert len({seed_of(one) for one in [parent, *parent.spawn(3)]}) == 4


def test_a_random_seed_repeats_its_run():
    results = ringmarch.run(trials=50, seed="random")
    assert results.summary["seed"][0] == results.histograms["seed"][0] == results.seed != seed_of("random")
    assert ringmarch.run(trials=50, seed=results.seed).summary.equals(results.summary)


@pytest.mark.parametrize("seed", [2.0**53, float(2**64 - 2049), np.float32(2**24)])
def test_a_float_that_may_be_rounded_is_refused(seed):
    assert seed_of(seed // 2**12) == seed // 2**12
    for options in ({"seed": seed}, {"points": [{"n": 5, "seed": seed}]}):
        with pytest.raises(ValueError, match=r"seed.*may have been rounded"):
            ringmarch.run(**options)


def test_joblibs_workers_keep_to_their_share():
    seeds = np.random.SeedSequence(1).spawn(2)
    with joblib.parallel_config("loky", inner_max_num_threads=1):
        runs = joblib.Parallel(2)(joblib.delayed(ringmarch.run)(n=5, trials=2, seed=s, backend="cpu") for s in seeds)
    assert [results.seed for results in runs] == [seed_of(seed) for seed in seeds]
    assert all(results.hardware.endswith("on 1 thread, as OMP_NUM_THREADS says") for results in runs)
