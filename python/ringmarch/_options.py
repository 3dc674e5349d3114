"""The keywords of each function, with their types. `None` always means "not given".

`scripts/generate` writes this file from the library's table of options.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypedDict

if TYPE_CHECKING:
    from collections.abc import Iterable
    from os import PathLike
    from typing import SupportsFloat, SupportsIndex, TypeAlias

    from numpy.typing import ArrayLike

    Number: TypeAlias = SupportsFloat | str
    Sweep: TypeAlias = Number | Iterable[Number]
    PathName: TypeAlias = str | bytes | PathLike[str] | PathLike[bytes]


class ModelOptions(TypedDict, total=False):
    n: Sweep | None
    k: Sweep | None
    density: Sweep | None
    m: Sweep | None
    two_segments: Sweep | None
    layout: ArrayLike | None
    start: PathName | None
    q: Sweep | None
    p: Sweep | None
    r: Sweep | None
    until: Literal["local", "global"] | None
    max_steps: Number | None
    seed: Number | None
    length: Sweep | None
    tracks: Sweep | None
    locusts: Sweep | None
    switching: Sweep | None
    erratic: Sweep | None
    stall: Sweep | None


class HardwareOptions(TypedDict, total=False):
    progress: bool | Literal["on", "log", "off"] | None
    backend: Literal["auto", "cuda", "cpu", "reference"] | None
    threads: Number | None
    devices: Sweep | None
    kernel: Literal["auto", "block", "packed"] | None
    vector_target: str | None


class RunOptions(ModelOptions, HardwareOptions, total=False):
    trials: Number | None
    precision: Number | None
    confidence: Number | None
    estimator: Literal["plain", "controlled"] | None
    resolution: Number | None
    shard: str | tuple[SupportsIndex, SupportsIndex] | None
    at: Sweep | None
    out: PathName | None
    quantiles: Sweep | None
    per_trial: bool | PathName | None
    format: Literal["table", "csv", "json"] | None


class LoadOptions(TypedDict, total=False):
    estimator: Literal["plain", "controlled"] | None
    format: Literal["table", "csv", "json"] | None
    quantiles: Sweep | None
    confidence: Number | None


class MergeOptions(HardwareOptions, total=False):
    estimator: Literal["plain", "controlled"] | None
    format: Literal["table", "csv", "json"] | None
    quantiles: Sweep | None
    out: PathName | None
    resolution: Number | None


class VerifyOptions(HardwareOptions, total=False):
    trials: Number | None


class TrialOptions(ModelOptions, total=False):
    trial: Number | None


class ReplayOptions(TypedDict, total=False):
    first: Number | None
    last: Number | None
    every: Number | None
    speed: Number | None
    marks: str | Iterable[str] | None
