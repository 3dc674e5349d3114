"""The keywords of each function, with their types. `None` always means "not given".

`scripts/generate` writes this file from the library's table of options.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, TypedDict

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from os import PathLike
    from typing import Any, SupportsFloat, SupportsIndex, TypeAlias

    from numpy.random import BitGenerator, Generator, RandomState, SeedSequence
    from numpy.typing import ArrayLike
    from pandas import DataFrame

    Number: TypeAlias = SupportsFloat | str
    Sweep: TypeAlias = Number | Iterable[Number]
    PathName: TypeAlias = str | bytes | PathLike[str] | PathLike[bytes]
    Seed: TypeAlias = Number | Generator | BitGenerator | RandomState | SeedSequence
    Table: TypeAlias = PathName | DataFrame | Iterable[Mapping[str, Any]] | Mapping[str, Any]
    Size: TypeAlias = str | tuple[float, float]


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
    start_clockwise: Sweep | None
    clockwise_wins: Sweep | None
    backing: Sweep | None
    reversal: Sweep | None
    sight: Sweep | None
    quorum: Sweep | None
    points: Table | None
    until: Literal["local", "global", "clockwise", "counterclockwise"] | None
    max_steps: Number | None
    seed: Seed | None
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
    estimator: Literal["plain", "controlled", "auto"] | None
    resolution: Number | None
    shard: str | tuple[SupportsIndex, SupportsIndex] | None
    at: Sweep | None
    out: PathName | None
    quantiles: Sweep | None
    per_trial: bool | PathName | None
    per_trial_fields: str | Iterable[str] | None
    format: Literal["table", "csv", "json"] | None


class LoadOptions(TypedDict, total=False):
    estimator: Literal["plain", "controlled", "auto"] | None
    format: Literal["table", "csv", "json"] | None
    quantiles: Sweep | None
    confidence: Number | None
    where: str | Mapping[str, Sweep] | None


class MergeOptions(HardwareOptions, total=False):
    estimator: Literal["plain", "controlled", "auto"] | None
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
