import json
import shutil
from pathlib import Path

import pytest

import ringmarch
from support import QUICK, command, with_few_trials

SAMPLES = Path(__file__).parents[1] / "data"


@pytest.mark.parametrize("store_format", [1, 2, 3])
def test_verify_finds_what_the_command_finds(store_format):
    shutil.copytree(SAMPLES / f"store-format-{store_format}", "store")
    assert ringmarch.verify("store", trials="all", threads=1).whole
    found = ringmarch.verify("store", trials=5)
    expected = json.loads(command("verify store --trials 5 --format json"))
    assert (bool(found), found.whole) == (True, False)
    assert found.points["rerun"].tolist() == [point["rerun"] for point in expected["points"]]
    with pytest.raises(ValueError, match="trials=0"):
        ringmarch.verify("store", trials=0)


@with_few_trials
def test_a_store_keeps_each_call_and_goes_on_with_the_last():
    ringmarch.run(**QUICK, p=[0.2, 0.5], trials=500, out='a "b"')
    assert ringmarch.run('a "b"', trials=900).summary.equals(ringmarch.run(**QUICK, p=[0.2, 0.5], trials=900).summary)
    first, second = ringmarch.history('a "b"')
    assert first.command == r'ringmarch.run(density=0.3, p="0.2, 0.5", n=9, out="a \"b\"", r=0.1, k=3, trials=500)'
    assert (second.command, second.version) == (r'ringmarch.run("a \"b\"", trials=900)', ringmarch.__version__)
    with pytest.raises(ValueError, match="nowhere"):
        ringmarch.history("nowhere")
