"""FreeCAD runs this as it starts."""

from trueup_addon.command import register

register()
