"""Puts the command into FreeCAD's menus."""

import shutil
from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtWidgets

from .conversion import Conversion

NAME = "Trueup_TrueUp"
ICON = str(Path(__file__).resolve().parent.parent / "trueup.svg")
SETTINGS = "User parameter:BaseApp/Preferences/Mod/trueup"
NOT_INSTALLED = """The trueup command was not found.

Install it: in trueup's source folder, run "pip install ." or "make deb".
If it is installed already, choose Locate and pick the program named trueup."""


def selected_mesh() -> Any:
    selection = FreeCADGui.Selection.getSelection()
    return selection[0] if len(selection) == 1 and selection[0].isDerivedFrom("Mesh::Feature") else None


def find_program() -> str | None:
    """A desktop may start FreeCAD without pip's folder on its path."""
    places = (FreeCAD.ParamGet(SETTINGS).GetString("Program"), "trueup", str(Path.home() / ".local/bin/trueup"))
    return next(filter(None, map(shutil.which, places)), None)


class TrueUp:
    def GetResources(self) -> dict[str, str]:
        return {"MenuText": "True up", "ToolTip": "Turns the selected mesh into a solid to edit", "Pixmap": ICON}

    def IsActive(self) -> bool:
        return selected_mesh() is not None

    def Activated(self) -> None:
        if program := find_program():
            Conversion(program, selected_mesh(), FreeCADGui.getMainWindow())
            return
        box = QtWidgets.QMessageBox(QtWidgets.QMessageBox.Information, "True up", NOT_INSTALLED)
        box.setParent(FreeCADGui.getMainWindow(), box.windowFlags())
        box.addButton("Locate", QtWidgets.QMessageBox.ActionRole).clicked.connect(self.locate)
        box.addButton(QtWidgets.QMessageBox.Close)
        box.open()

    def locate(self) -> None:
        path, _ = QtWidgets.QFileDialog.getOpenFileName(FreeCADGui.getMainWindow(), "Where is trueup?")
        if path:
            FreeCAD.ParamGet(SETTINGS).SetString("Program", path)
            FreeCADGui.runCommand(NAME)


class ToolsMenu:
    """So that the command is there in every workbench."""

    def modifyMenuBar(self) -> list[dict[str, str]]:
        return [{"insert": NAME, "menuItem": "Std_DlgParameter"}]


class TrueupWorkbench(FreeCADGui.Workbench):  # type: ignore[misc]
    MenuText = "trueup"
    ToolTip = "Gives meshes their design back"
    Icon = ICON

    def Initialize(self) -> None:
        self.appendToolbar("trueup", [NAME])
        self.appendMenu("trueup", [NAME])

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


def register() -> None:
    FreeCADGui.addCommand(NAME, TrueUp())
    FreeCADGui.addWorkbench(TrueupWorkbench())
    FreeCADGui.addWorkbenchManipulator(ToolsMenu())
