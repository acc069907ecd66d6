"""FreeCAD runs this in its window. It uses the add-on as a user would, and writes what it saw to seen.json."""

import json
import os
import time
import traceback
from pathlib import Path

import FreeCAD
import FreeCADGui
import Mesh
from PySide import QtCore, QtWidgets

window = FreeCADGui.getMainWindow()
settings = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/trueup")


def shown(kind):
    return next((widget for widget in window.findChildren(kind) if widget.isVisible()), None)


def wait_for(find):
    deadline = time.monotonic() + 120
    while not (found := find()):
        assert time.monotonic() < deadline
        QtWidgets.QApplication.processEvents()
        time.sleep(0.01)
    return found


def true_up(name, document):
    mesh = document.addObject("Mesh::Feature", name)
    mesh.Mesh = Mesh.Mesh(f"{name}.stl")
    mesh.Placement.Base.x = 100
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(mesh)
    menus = window.menuBar().findChildren(QtWidgets.QMenu)
    action = next(action for menu in menus for action in menu.actions() if action.text() == "True up")
    wait_for(action.isEnabled)
    action.trigger()


def answer(picture):
    box = wait_for(lambda: shown(QtWidgets.QMessageBox))
    QtWidgets.QApplication.processEvents()
    box.grab().save(f"{picture}.png")
    window.grab().save(f"{picture} window.png")
    text = f"{box.text()}\n{box.informativeText()}"
    box.done(0)
    return text


def use_it(seen):
    document = FreeCAD.newDocument("Work")
    true_up("ring", document)
    seen["not installed"] = answer("missing")
    settings.SetString("Program", os.environ["TRUEUP"])

    for name in ("first", "second"):
        true_up("ring", document)
        seen[name] = answer(name)
    first, second = document.findObjects("PartDesign::Body")
    document.findObjects("Spreadsheet::Sheet")[1].set("h1_diameter", "10")
    document.recompute()
    seen["volumes"] = [first.Shape.Volume, second.Shape.Volume]
    seen["centre"] = first.Shape.CenterOfGravity.x
    seen["documents"] = list(FreeCAD.listDocuments())

    for name in ("ring", "egg"):
        before = len(document.Objects)
        true_up(name, document)
        seen[name] = answer(name)
        added = {thing.TypeId for thing in document.Objects[before + 1 :]}
        document.undo()
        seen[f"{name} undone"] = [sorted(added), len(document.Objects) - before, document.Objects[-1].Visibility]

    before = len(document.Objects)
    true_up("scan", document)
    dialog = wait_for(lambda: shown(QtWidgets.QProgressDialog))
    seen["progress"] = wait_for(lambda: dialog.labelText().startswith("Stage") and dialog.labelText())
    process = dialog.process.processId()
    dialog.findChild(QtWidgets.QPushButton).click()
    wait_for(lambda: not Path(f"/proc/{process}").exists())
    QtWidgets.QApplication.processEvents()
    seen["cancelled"] = [len(document.Objects) - before, shown(QtWidgets.QMessageBox) is None]


def main():
    seen = {}
    try:
        use_it(seen)
    except Exception:
        seen["fault"] = traceback.format_exc()
    Path("seen.json").write_text(json.dumps(seen))
    os._exit(0)


QtCore.QTimer.singleShot(0, main)
