"""Runs trueup on a mesh behind a progress dialog, and says what came of it."""

import json
import tempfile
from pathlib import Path
from typing import Any

from PySide import QtCore, QtWidgets

from .results import add_result

ARGUMENTS = ["mesh.stl", "-o", "solid.step", "--freecad", "body.FCMacro", "--json", "report.json", "--stages"]
FLAWED = 3  # The exit status of a result that is not all that was asked for.
# A bundled FreeCAD sets these for its own libraries.
PRIVATE_VARIABLES = ("LD_LIBRARY_PATH", "PYTHONHOME", "PYTHONPATH")


class Conversion(QtWidgets.QProgressDialog):  # type: ignore[misc]
    def __init__(self, program: str, mesh: Any, window: Any) -> None:
        super().__init__("Starting trueup", "Cancel", 0, 0, window)
        self.mesh = mesh
        self.temporary = tempfile.TemporaryDirectory(prefix="trueup-")
        self.folder = Path(self.temporary.name)
        self.complaints: list[str] = []
        self.is_cancelled = False
        placed = mesh.Mesh.copy()
        placed.Placement = mesh.getGlobalPlacement()
        placed.write(str(self.folder / "mesh.stl"))

        self.process = QtCore.QProcess(self)
        environment = QtCore.QProcessEnvironment.systemEnvironment()
        for name in PRIVATE_VARIABLES:
            environment.remove(name)
        self.process.setProcessEnvironment(environment)
        self.process.setWorkingDirectory(str(self.folder))
        self.process.setReadChannel(QtCore.QProcess.StandardError)
        self.process.readyReadStandardError.connect(self.read_stages)
        self.process.finished.connect(self.finish)
        self.process.errorOccurred.connect(self.note_error)
        self.canceled.connect(self.stop)
        self.setWindowTitle("True up")
        self.setWindowModality(QtCore.Qt.WindowModal)
        self.show()
        self.process.start(program, ARGUMENTS)

    def read_stages(self) -> None:
        while self.process.canReadLine():
            line = bytes(self.process.readLine().data()).decode(errors="replace").strip()
            if line.startswith("stage "):
                self.setLabelText(f"Stage: {line.removeprefix('stage ')}")
            else:
                self.complaints.append(line.removeprefix("trueup: ").removeprefix("mesh.stl: "))

    def stop(self) -> None:
        self.is_cancelled = True
        self.process.kill()

    def note_error(self, error: Any) -> None:
        self.complaints.append(self.process.errorString())
        if error == QtCore.QProcess.FailedToStart:
            self.finish(1)

    def finish(self, status: int, *_: object) -> None:
        try:
            if not self.is_cancelled:
                self.read_stages()
                has_result = status in (0, FLAWED) and (self.folder / "report.json").exists()
                self.present() if has_result else self.say("The mesh was not converted.", [], is_warning=True)
        finally:
            self.temporary.cleanup()
            self.hide()
            self.deleteLater()

    def present(self) -> None:
        report = json.loads((self.folder / "report.json").read_text())
        summary = bytes(self.process.readAllStandardOutput().data()).decode(errors="replace").splitlines()
        outcome = add_result(self.mesh, self.folder, report)
        lines = [line for line in summary if not line.startswith("wrote ")]
        self.say(outcome, lines, is_warning=bool(self.complaints or report["notes"]))

    def say(self, outcome: str, summary: list[str], is_warning: bool) -> None:
        icon = QtWidgets.QMessageBox.Warning if is_warning else QtWidgets.QMessageBox.Information
        box = QtWidgets.QMessageBox(icon, "True up", outcome, QtWidgets.QMessageBox.Ok, self.parent())
        box.setTextFormat(QtCore.Qt.PlainText)
        facts = [f"{line[:10].strip().capitalize()}: {line[11:]}".removeprefix(": ") for line in summary]
        box.setInformativeText("\n".join([*self.complaints, *facts]))
        box.setAttribute(QtCore.Qt.WA_DeleteOnClose)
        box.open()
