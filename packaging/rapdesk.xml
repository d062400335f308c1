<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-rapdesk">
    <comment>RapDesk project</comment>
    <sub-class-of type="application/json"/>
    <icon name="rapdesk"/>
    <glob pattern="*.rapdesk"/>
  </mime-type>
</mime-info>
