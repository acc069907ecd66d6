<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>trueup</name>
  <description>Turns a mesh into a parametric body, or an exact solid. It needs the trueup command.</description>
  <version>0.1.0</version>
  <date>2026-12-30</date>
  <maintainer email="">The trueup project</maintainer>
  <license>MIT</license>
  <icon>trueup.svg</icon>
  <freecadmin>1.0.0</freecadmin>
  <content>
    <workbench>
      <classname>TrueupWorkbench</classname>
      <subdirectory>./</subdirectory>
      <tag>mesh</tag>
      <tag>reverse engineering</tag>
    </workbench>
  </content>
</package>
