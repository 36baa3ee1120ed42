<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>app.tabshell.Tabshell</id>
  <name>Tabshell</name>
  <summary>Your games and your wishlist, in tabs that are plugins</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT OR Apache-2.0</project_license>
  <developer_name>The Tabshell authors</developer_name>
  <description>
    <p>Tabshell gathers the games of Steam, Heroic, Lutris, itch and other launchers in one library, and keeps a wishlist that compares stores and tells you when to buy.</p>
    <p>Every tab is a plugin that runs in a process of its own, with only the permissions that it declares. Plugins install and reload while the app runs, and an inspector shows how they are wired.</p>
  </description>
  <launchable type="desktop-id">tabshell.desktop</launchable>
  <provides>
    <binary>tabshell</binary>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="0.1.0" date="2026-12-18"/>
  </releases>
</component>
