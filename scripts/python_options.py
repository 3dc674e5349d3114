"""Prints python/ringmarch/_options.py from the library's table of options. `scripts/generate` runs it."""

from collections.abc import Iterable

from ringmarch import _core

HEAD = '''\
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
    Size: TypeAlias = str | tuple[float, float]'''

# By what stands for the value in the command's help, unless the option has choices.
TYPES = {
    "SWEEP": "Sweep",
    "LIST": "Sweep",
    "N": "Number",
    "SHARE": "Number",
    "NAME": "str",
    "NAMES": "str | Iterable[str]",
    "TEXT": "ArrayLike",
    "FILE": "PathName",
    "DIR": "PathName",
    "I/N": "str | tuple[SupportsIndex, SupportsIndex]",
}
OWN_TYPES = {"seed": "Seed", "points": "Table"}
ALSO_BOOLEAN = ("per_trial", "progress")
OPTIONS = {option.key: option for option in _core.run_options()}


def declarations(keys: Iterable[str]) -> list[str]:
    """The model's letters stand for their options, whose long names come last."""
    short, long = [], []
    for option in map(OPTIONS.__getitem__, keys):
        choices = ", ".join(f'"{choice}"' for choice in option.choices)
        kind = f"Literal[{choices}]" if choices else OWN_TYPES.get(option.key, TYPES[option.value])
        kind = "bool | " * (option.key in ALSO_BOOLEAN) + kind
        short.append(f"{option.letter or option.key}: {kind}")
        if option.letter:
            long.append(f"{option.key}: {kind}")
    return short + long


def typed_dict(name: str, bases: str, fields: Iterable[str]) -> str:
    return "\n".join([f"class {name}Options({bases}, total=False):", *(f"    {field} | None" for field in fields)])


def main() -> None:
    model = [key for key, option in OPTIONS.items() if option.is_of_model]
    hardware = ["progress", *(key for key, option in OPTIONS.items() if option.is_of_hardware)]
    report = ["estimator", "format", "quantiles"]
    rest = [key for key in OPTIONS if key not in model + hardware]
    replay = ["first: Number", "last: Number", "every: Number", "speed: Number", "marks: str | Iterable[str]"]
    classes = [
        typed_dict("Model", "TypedDict", declarations(model)),
        typed_dict("Hardware", "TypedDict", declarations(hardware)),
        typed_dict("Run", "ModelOptions, HardwareOptions", declarations(rest)),
        typed_dict("Load", "TypedDict", [*declarations([*report, "confidence"]), "where: str | Mapping[str, Sweep]"]),
        typed_dict("Merge", "HardwareOptions", declarations([*report, "out", "resolution"])),
        typed_dict("Verify", "HardwareOptions", declarations(["trials"])),
        typed_dict("Trial", "ModelOptions", ["trial: Number"]),
        typed_dict("Replay", "TypedDict", replay),
    ]
    print(HEAD, *classes, sep="\n\n\n")


if __name__ == "__main__":
    main()
