"""The FreeCAD add-on: select a mesh, and choose "True up"."""
