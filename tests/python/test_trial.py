import html
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import ringmarch
from support import command, with_few_trials

HEADINGS = {">": 1, "<": -1, ".": 0}


def film_of(page):
    return json.loads(re.search(r'<script id="film" type="application/json">(.*?)</script>', page)[1])


def as_traced(item):
    symbols = {1: ">", -1: "<"}
    return {name: symbols[value] if name in ("winner", "heading") else value for name, value in item._asdict().items()}


def test_the_arena_is_k_by_n_and_cannot_be_written():
    trial = ringmarch.Trial(layout=">..</.>.<", p=0.1)
    assert trial.arena.tolist() == [[1, 0, 0, -1], [0, 1, 0, -1]]
    assert (trial.arena.dtype, trial.steps, trial.outcome, trial.events) == (np.int8, 0, None, None)
    assert repr(trial).endswith("\n>..<\n.>.<")
    with pytest.raises(ValueError, match="read-only"):
        trial.arena[0, 1] = 1


def test_each_step_is_that_of_trace():
    text = command("trace -n 12 -k 3 --density 0.4 -p 0.05 -q 0.7 --seed 4 --trial 9 --phases --format json")
    _, *frames, ending = map(json.loads, text.splitlines())
    trial = ringmarch.Trial(n=12, k=3, density=0.4, p=0.05, q=0.7, seed=4, trial=9)
    for frame in frames:
        assert trial.outcome is None
        events = trial.step()
        assert (trial.steps, trial.layout) == (frame["step"], frame["arena"])
        assert events.marched.tolist() == [[HEADINGS[cell] for cell in track] for track in frame["marched"].split("/")]
        for name in ("threatened", "conflicts", "switches"):
            assert list(map(as_traced, getattr(trial.events, name))) == frame[name]
        for name in ("segments", "compact_sets"):
            assert list(map(as_traced, getattr(trial, name))) == frame[name]
        assert [list(map(as_traced, pair)) for pair in trial.deadlocks] == [
            list(pair.values()) for pair in frame["deadlocks"]
        ]
    assert all(any(frame[name] for frame in frames) for name in ("conflicts", "switches", "deadlocks"))
    trial.step()
    assert (trial.outcome, trial.ended_at) == (ending["outcome"], ending["steps"])


@pytest.mark.parametrize("q", [0, 1])
@with_few_trials
def test_all_true_is_q_1_and_all_false_is_q_0(q):
    steps = ringmarch.run(q=q, p=0.3, r=0.1, trials=5, per_trial=True).per_trial.steps
    for index, expected in enumerate(steps):
        trial = ringmarch.Trial(q=q, p=0.3, r=0.1, trial=index)
        while trial.outcome is None:
            trial.step(willing=np.full((5, 30), bool(q)))
        assert trial.steps == expected


def test_a_mask_is_read_over_the_arena_before_the_step_whatever_its_strides():
    for order in "CF":
        trial = ringmarch.Trial(layout=">....<../........", q=0)
        events = trial.step(np.array(trial.arena == -1, order=order))
        assert trial.layout == ".>....../....<..."
        assert events.switches == [ringmarch.Switch(track=0, x=4, to_track=1, erratic=False)]


@pytest.mark.parametrize(
    ("willing", "error"),
    [
        (np.ones((4, 2), dtype=bool), ValueError),
        (True, ValueError),
        ([[True], []], ValueError),
        (np.ones((2, 4)), TypeError),
    ],
)
def test_a_bad_mask_takes_no_step(willing, error):
    trial = ringmarch.Trial(layout=">..</.>.<")
    with pytest.raises(error, match="willing"):
        trial.step(willing)
    assert trial.steps == 0


def test_the_replay_is_the_page_of_trace():
    command(
        "trace --density 0.3 -p 0.1 --trial 7 --from 3 --to 40 --every 2 --speed 9 --marks segments --out trial.html"
    )
    replay = ringmarch.Trial(density=0.3, p=0.1, trial=7).replay(first=3, last=40, every=2, speed=9, marks=["segments"])
    assert film_of(replay.html) == {**film_of(Path("trial.html").read_text()), "command": ""}
    assert html.unescape(re.search(r'srcdoc="([^"]*)"', replay._repr_html_())[1]) == replay.html


@pytest.mark.parametrize("start", [{"density": 0.3}, {"m": 40}, {"two_segments": 8}, {"layout": ">..<..<./.>...<.."}])
def test_a_steered_trial_replays_and_pickles_as_it_went(start):
    trial = ringmarch.Trial(**start, q=0.5, p=0.01, seed=3, trial=2)
    seen = [trial.layout]
    for step in range(20):
        trial.step(trial.arena == 1 if step % 4 else None)
        seen.append(trial.layout)
    film = film_of(trial.replay().html)
    assert [frame["cells"].replace("R", ">").replace("L", "<") for frame in film["frames"]] == seen
    assert "under a policy" in film["subtitle"]
    twin = pickle.loads(pickle.dumps(trial))
    assert twin.replay() == trial.replay()
    twin.step()
    trial.step()
    assert repr(twin) == repr(trial)
