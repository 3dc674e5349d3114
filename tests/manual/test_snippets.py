"""Runs each page's code in order, in an empty folder.

| code | what happens |
| `sh`, and whole `ringmarch` commands in running text or in the help | run, with few trials |
| `console` | run as it stands, and must print the lines that it shows |
| `toml`, `csv` | saved under the name in its first comment |
| `snakemake` | run as a Snakefile, with few trials |
| `python` | run as one program, with few trials |
| `cpp`, `cmake` | built as one program against an install, and run |
"""

import os
import re
import subprocess
import sys

import pytest

from pages import ROOT, code_of, each_page

FEW_TRIALS = 40
LANGUAGES = {"inline", "text", "sh", "console", "toml", "csv", "snakemake", "python", "cpp", "cmake"}
# These take minutes, and the stage of .ci/run that is named does their work.
DONE_ELSEWHERE = {
    "tests": ("scripts/test", "scripts/build", "ctest "),
    "packages": ("cmake --build --preset", "cmake --install"),
    "wheel": ("pip install", "scripts/wheel"),
    "GPU kit": ("scripts/gpu-kit", "tar -xf gpu-kit", "gpu-kit/check"),
    "itself": (
        ".ci/run",
        "scripts/check-",
        "scripts/generate",
        "scripts/lint",
        "scripts/reference",
        "scripts/sanitize",
    ),
}
PYTHON_PRELUDE = f"""
import functools, ringmarch
def with_few_trials(function):
    @functools.wraps(function)
    def call(*arguments, **options):
        return function(*arguments, **{{**options, "trials": {FEW_TRIALS}}})
    return call
ringmarch.run, ringmarch.observe = map(with_few_trials, (ringmarch.run, ringmarch.observe))
"""
ENVIRONMENT = {
    "MPLBACKEND": "Agg",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def output_of(command):
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", command], capture_output=True, text=True, env=os.environ | ENVIRONMENT
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout + done.stderr


def cut_down(command):
    command = re.sub(r"--trials (\d\S*)", lambda flag: f"--trials {min(float(flag[1]), FEW_TRIALS):.0f}", command)
    if "--trials" not in command:
        command = re.sub(r"ringmarch (run|observe|paper)\b", rf"\g<0> --trials {FEW_TRIALS}", command)
    if "ringmarch bench" in command:
        command = re.sub(r"--sustain \S+", "--sustain 1s", command)
        # Timing is not on trial here.
        command = command.replace("--compare", "--tolerance 99% --compare").replace(
            "ringmarch bench", "ringmarch bench --backend cpu" + " --case dense-q1" * ("--case" not in command)
        )
    return command


def commands_in(language, text):
    if language == "sh":
        return [line for line in text.replace("\\\n", "").splitlines() if line]
    if language == "text":
        return re.findall(r"^  (ringmarch .*)", text, re.M)
    # A word in capitals stands for a value.
    is_whole = language == "inline" and re.match(r"ringmarch \w+ ", text) and not re.search(r" [A-Z]+\b|\.\.\.", text)
    return [text] if is_whole else []


def run_command(command):
    if command.startswith(sum(DONE_ELSEWHERE.values(), ())):
        return
    command = re.sub(r"(?<!\S)(scripts|bench|build)/", rf"{ROOT}/\g<0>", command)
    output_of(cut_down(command).replace("cmake --preset", f"cmake -S {ROOT} -B configured --preset"))


def run_session(text):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        printed = " ".join(output_of(command).split())
        for line in shown.splitlines():
            if line.strip() != "..." and not re.match(r"ringmarch \S+, stream", line):
                assert " ".join(line.split()) in printed


def run_workflow(text, folder):
    (folder / "Snakefile").write_text(cut_down(text))
    programs = output_of(f"{ROOT}/scripts/setup-tool snakemake 2>/dev/null").strip()
    assert "OMP_NUM_THREADS" in output_of(f"PYTHONPATH={programs}/.. {programs}/snakemake --cores 1")


def run_cpp(blocks, cmake, folder):
    lines = "".join(blocks).splitlines()
    head = [line for line in lines if line.startswith(("#", "using "))]
    body = [line for line in lines if line not in head]
    (folder / "sweep.cpp").write_text("\n".join([*head, "int main() {", *body, "}"]))
    (folder / "CMakeLists.txt").write_text(cmake)
    output_of(f"cmake --install {ROOT}/build --prefix installed")
    output_of("cmake -B compiled -DCMAKE_PREFIX_PATH=$PWD/installed && cmake --build compiled && compiled/sweep")


@each_page
def test_code(page, tmp_path):
    code = code_of(page)
    assert {one.language for one in code} <= LANGUAGES
    for language, text in code:
        if language in ("toml", "csv"):
            (tmp_path / text.split()[1]).write_text(text)
        if language == "snakemake":
            run_workflow(text, tmp_path)
        if language == "console":
            run_session(text)
        for command in commands_in(language, text):
            run_command(command)

    def blocks(wanted):
        return [text for language, text in code if language == wanted]

    if blocks("python"):
        (tmp_path / "python").mkdir()
        (tmp_path / "python/snippets.py").write_text("".join([PYTHON_PRELUDE, *blocks("python")]))
        output_of(f"cd python && {sys.executable} snippets.py")
    if blocks("cpp"):
        run_cpp(blocks("cpp"), *blocks("cmake"), tmp_path)
