import math
import pickle

import pytest

import ringmarch

VARIANTS = ["start_clockwise", "clockwise_wins", "backing", "reversal", "sight", "quorum"]


def test_an_unlimited_sight_is_infinity_in_every_table(tmp_path):
    results = ringmarch.run(
        k=8, sight=[*range(2, 12), math.inf], backing=[0, 0.5], trials=20_000, out=tmp_path / "sight"
    )
    assert list(results.summary.columns[-9:-3]) == VARIANTS
    for table in (results.summary, results.histograms, ringmarch.verify(tmp_path / "sight", trials=5).points):
        assert table["sight"].max() == math.inf
        assert table["sight"].notna().all()
    assert dict(results.to_xarray().sizes) == {"backing": 2, "sight": 11}
    assert ringmarch.run(points=results.summary).summary.equals(results.summary)
    assert (
        ringmarch.run(p=[0.1 * step for step in range(1, 10)], trials=20_000).fit().curves[0].fixed["sight"] == math.inf
    )


def test_a_plot_along_sight_leaves_out_infinity():
    results = ringmarch.run(k=8, sight=[2, 3, 5, "inf"], trials=20_000)
    with pytest.warns(ringmarch.RingmarchWarning, match="off the axis: sight = inf"):
        axes = results.plot()
    assert list(axes.lines[0].get_xdata()) == [2, 3, 5]


def test_a_table_for_people_shows_only_the_variants_that_are_on():
    text = repr(ringmarch.run(sight=3, trials=20_000))
    assert [name for name in VARIANTS if name in text] == ["sight"]


def test_lead_follows_the_occupancies_and_has_a_sign():
    rows = ringmarch.observe(layout="<<<>/....", at=[0], trials=2)
    assert rows["observable"].tolist()[-3:] == ["occupancy", "occupancy", "lead"]
    assert rows["track"].isna().tolist()[-4:] == [True, False, False, True]
    assert rows["mean"].tolist()[-3:] == [1, 0, -0.5]


def test_a_trial_tells_its_reversals_and_its_events_stay_four():
    trial = ringmarch.Trial(layout=">..", reversal=0.999999, until="counterclockwise")
    events = trial.step()
    assert len(events) == 4
    assert events.reversals == pickle.loads(pickle.dumps(events)).reversals == [ringmarch.Position(track=0, x=1)]
    assert (trial.layout, trial.outcome) == (".<.", "finished")
    assert pickle.loads(pickle.dumps(trial)).layout == ".<."
    assert '"reversals":[[0,1]]' in trial.replay().html


def test_a_refusal_names_the_keywords():
    with pytest.raises(ValueError, match=r"quorum.*until"):
        ringmarch.run(quorum=0.8, until="local")


def test_a_trial_goes_as_far_as_its_run_did():
    point = {"m": 14, "p": 0.1, "reversal": 0.05}
    results = ringmarch.run(**point, trials=50, per_trial=True)
    steps = results.per_trial.steps
    trial = pickle.loads(pickle.dumps(ringmarch.Trial(**point, trial=int(steps.argmax()))))
    while trial.outcome is None:
        trial.step()
    assert (trial.outcome, trial.steps) == ("finished", steps.max())
    assert trial.steps > 10_000
