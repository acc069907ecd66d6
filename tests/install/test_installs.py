"""Each way to install runs the main job outside the checkout. `make test-installs` builds what they start from."""

import re
import shutil
import subprocess
import sys
import venv
from urllib.request import ProxyHandler, build_opener

import pytest

PROGRAM = """#include <iostream>
#include <trueup/convert.hpp>
int main(int, char** argv) {
  const trueup::Conversion result = trueup::convert(argv[1]);
  std::cout << (result.summary.solid ? "solid" : "shell");
}
"""
PROJECT = """cmake_minimum_required(VERSION 3.25)
project(user CXX)
find_package(trueup REQUIRED)
add_executable(user main.cpp)
target_link_libraries(user PRIVATE trueup::trueup)
"""


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, bracket, monkeypatch):
    shutil.copy(bracket, tmp_path)
    monkeypatch.chdir(tmp_path)


def run(*words):
    result = subprocess.run(words, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def expect_command(command):
    assert "1 valid solid" in run(command, "bracket.stl", "--html", "bracket.html")
    with subprocess.Popen([command, "serve", "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert b"Drop a file here" in build_opener(ProxyHandler({})).open(server.stdout.readline().strip()).read()
        finally:
            server.terminate()


def expect_package(folder, *source):
    venv.create(folder)
    run(sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", *source)
    assert (
        run(folder / "bin/python", "-c", "import trueup; print(trueup.convert('bracket.stl').summary.solid)")
        == "True\n"
    )
    expect_command(folder / "bin/trueup")
    (package,) = folder.glob("lib/*/site-packages/trueup")
    assert (package / "py.typed").exists()
    assert (package / "_core.pyi").exists()
    return package


def test_pip_from_the_folder(root, tmp_path):
    # Its own build folder, since build-python serves the linter.
    expect_package(tmp_path / "venv", root, "--config-settings=build-dir=build-isolated")


def test_pip_from_git(root, tmp_path):
    expect_package(tmp_path / "venv", f"git+{root.as_uri()}")


def test_the_wheel_carries_its_libraries(root, tmp_path):
    package = expect_package(tmp_path / "venv", *root.glob("dist/*.whl"))
    for binary in (package / "bin/trueup", *package.glob("**/*.so")):
        libraries = re.findall(r"lib(?:TK|tbb|fmt|zip|pugi|qhull)\S+ => (\S+)", run("ldd", binary))
        assert libraries
        assert all("trueup.libs" in path for path in libraries)


def test_the_debian_package(root, tmp_path):
    (package,) = root.glob("dist/*.deb")
    assert "libocct-data-exchange" in run("dpkg-deb", "--field", package, "Depends")
    run("dpkg-deb", "--extract", package, "system")
    command = tmp_path / "system/usr/bin/trueup"
    expect_command(command)

    manual = (tmp_path / "system/usr/share/man/man1/trueup.1").read_text().replace("\\-", "-")
    for form in ([], ["batch"], ["cluster"], ["fit"], ["serve"]):
        assert set(re.findall(r"--[a-z-]+", run(command, *form, "--help"))) <= set(re.findall(r"--[a-z-]+", manual))

    def complete(line):
        script = "source system/usr/share/bash-completion/completions/trueup; COMP_WORDS=($0 $1); "
        return run(
            "bash",
            "-c",
            script + 'COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _trueup $0; echo "${COMPREPLY[@]}"',
            command,
            line,
        ).split()

    assert sorted(complete("b")) == ["batch", "bracket.html", "bracket.stl", "bracket.trueup.step"]
    assert complete("x.stl --ht") == ["--html"]
    assert complete("batch --time") == ["--time-limit"]
    assert complete("x.stl --units m") == ["mm", "m"]


def test_the_cmake_package(root, tmp_path):
    run("cmake", "--install", root / "build", "--prefix", tmp_path / "prefix")
    expect_command("prefix/bin/trueup")
    (tmp_path / "main.cpp").write_text(PROGRAM)
    (tmp_path / "CMakeLists.txt").write_text(PROJECT)
    run("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}")
    run("cmake", "--build", "build")
    assert run("build/user", "bracket.stl") == "solid"
