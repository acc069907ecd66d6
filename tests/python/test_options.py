import inspect
import re
import subprocess

import numpy as np
import pytest
import trueup
from shapes import COMMAND, ring

# What the results' methods do, or only a terminal needs.
OF_THE_SHELL = {"help", "version", "output", "json", "html", "svg", "labels", "intent", "strict", "quiet"}
OF_THE_SHELL |= {"script", "freecad", "openscad", "stages"}


@pytest.mark.parametrize(
    ("words", "function"), [([], trueup.convert), (["cluster"], trueup.cluster), (["fit"], trueup.fit)]
)
def test_python_has_every_option_of_the_command(words, function):
    text = subprocess.run([COMMAND, *words, "--help"], capture_output=True, text=True, check=True).stdout
    flags = re.findall(r"^  (?:-\w,)?--([a-z-]+)", text, re.MULTILINE)
    of_command = {flag.removeprefix("no-").replace("-", "_") for flag in flags} - OF_THE_SHELL
    _, *parameters = inspect.signature(function).parameters
    assert {name.rstrip("_") for name in parameters} == of_command


def test_a_weight_of_zero_turns_a_regularity_off():
    def types(**options):
        return {regularity.type for regularity in trueup.convert(ring(), **options).regularities}

    assert "special_value" in types()
    assert "special_value" not in types(priority={"special_value": 0})


@pytest.mark.parametrize(
    "options",
    [
        {"priority": {"beauty": 1}},
        {"priority": {"accuracy": -1}},
        {"solvability": "luck"},
        {"pattern_rules": ["size"]},
        {"distance": "far"},
        {"iterations": 0},
    ],
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(ValueError):
        trueup.convert(ring(), **options)


def test_both_forms_measure_the_noise():
    angles = np.linspace(0, 1, 30)
    noise = np.random.default_rng(1).normal(0, 1e-5, (30, 2))
    arcs = [np.column_stack([np.cos(angles + start), np.sin(angles + start)]) + noise for start in (0, 2, 4)]
    assert 5e-6 < trueup.cluster(arcs).noise < 2e-5
    assert 5e-6 < trueup.cluster(arcs, form="paper", lambda_=1e-9).noise < 2e-5
