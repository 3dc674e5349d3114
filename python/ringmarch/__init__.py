"""Monte Carlo for locusts marching on a ring of tracks: how long until they agree on a heading?

    results = ringmarch.run(density=0.5, p=[0.02, 0.1, 0.5], precision="1%")
    results.summary

`run`, `observe`, `load` and `merge` give the numbers of the `ringmarch` command, and share its stores.
`Results.fit` draws one curve through a sweep. `history` and `verify` prove a store.
`Trial` takes one trial a step at a time.
"""

# NumPy starts threads as it loads, so none of these imports it until it is needed.
from ringmarch import _core
from ringmarch._experiments import HistoryEntry, Verification, history, load, merge, observe, run, verify
from ringmarch._fit import Fit, FittedCurve
from ringmarch._results import PerTrial, Results, SaveError, plot_curves, to_frame, to_xarray
from ringmarch._trial import Conflict, Deadlock, Events, Group, Position, Replay, Switch, Trial
from ringmarch._warnings import RingmarchWarning

__version__: str = _core.VERSION
STREAM_VERSION: int = _core.STREAM_VERSION

__all__ = [  # noqa: RUF022, since this is the order of the reference.
    "run",
    "observe",
    "load",
    "merge",
    "history",
    "verify",
    "plot_curves",
    "to_frame",
    "to_xarray",
    "Results",
    "PerTrial",
    "Fit",
    "FittedCurve",
    "RingmarchWarning",
    "SaveError",
    "Trial",
    "Events",
    "Position",
    "Conflict",
    "Switch",
    "Group",
    "Deadlock",
    "Replay",
    "HistoryEntry",
    "Verification",
    "STREAM_VERSION",
]

# A pickle names a class by its module, and the private ones may change.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__module__ = __name__
