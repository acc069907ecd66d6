"""The converters that PyPI offers, beside trueup and under the same judge."""

import shlex
import subprocess
import sys

from harness import ROOT, TRUEUP, WORK, judge_command, progress, table

PYTHON = ROOT / "build" / "python-3.12" / "bin" / "python"
STRIDE = 6
TIMEOUT_SECONDS = 30
RIVALS = {"breptile==0.2.1": "{in} {out}", "mesh2cad==0.13.0": "convert {in} -o {out}"}
# breptile fails with the newest OpenCASCADE bindings, which an older build123d keeps out.
PINS = {"breptile": ["build123d==0.9.1"]}
FIGURES = ("n", "valid", "exact", "recall", "precision", "survived", "median")


def install(requirement: str) -> str | None:
    """The command, or None if it cannot be installed or does not start."""
    name = requirement.partition("==")[0]
    folder = WORK / "rivals" / name
    command = folder / "bin" / name
    progress(f"installing {name}")
    if not command.exists():
        subprocess.run([PYTHON, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin" / "pip", "install", "-q", requirement, *PINS.get(name, [])], stdout=sys.stderr)
    starts = command.exists() and subprocess.run([command, "--help"], capture_output=True).returncode == 0
    return shlex.quote(str(command)) if starts else None


def row(name: str, command: str | None, arguments: str, every: int) -> list[object]:
    if command is None:
        return [name, "does not start", *"-" * (len(FIGURES) - 1)]
    found = judge_command("stl", every, f"{command} {arguments}", f"--timeout={TIMEOUT_SECONDS}")
    return [name, *(found[figure] for figure in FIGURES)]


def rivals(every: int) -> str:
    rows = [row("trueup", shlex.quote(str(TRUEUP)), "{in} -o {out}", STRIDE * every)]
    rows += [row(name.replace("==", " "), install(name), words, STRIDE * every) for name, words in RIVALS.items()]
    intro = f"Every {STRIDE * every}th `stl` part, with no options and {TIMEOUT_SECONDS} s each:"
    return f"{intro}\n\n{table(['converter', 'parts', *FIGURES[1:-1], 'median time'], rows)}"
