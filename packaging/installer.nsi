; The installer for one user, which needs no administrator. The xtask defines VERSION, OUTPUT,
; the folder FILES, and DELETIONS, a script that deletes each of those files.

; Debian's NSIS can make a 64-bit installer, which a Wine with no 32-bit half can run too.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

Name "Tabshell"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Tabshell"

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Tabshell"
!define CLASSES "Software\Classes"
InstallDirRegKey HKCU "${ENTRY}" "InstallLocation"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Tabshell"
VIAddVersionKey "FileDescription" "Tabshell's installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "The Tabshell authors"

!include MUI2.nsh
!define MUI_ICON "../assets/icon.ico"
!define MUI_UNICON "../assets/icon.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\tabshell.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Tabshell will be removed. Your games, wishlist, plugins and settings stay in $APPDATA\tabshell."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; A running program cannot be deleted, and going on would leave half of it.
!macro DeleteProgram
  again:
    ClearErrors
    Delete "$INSTDIR\tabshell.exe"
    IfErrors 0 deleted
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Tabshell is open. Close it, then choose Retry." /SD IDCANCEL IDRETRY again
    Abort
  deleted:
!macroend

Section
  !insertmacro DeleteProgram
  SetOutPath "$INSTDIR"
  File /r "${FILES}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Tabshell.lnk" "$INSTDIR\tabshell.exe"

  WriteRegStr HKCU "${CLASSES}\.tabshell" "" "Tabshell.Plugin"
  WriteRegStr HKCU "${CLASSES}\Tabshell.Plugin" "" "Tabshell plugin"
  WriteRegStr HKCU "${CLASSES}\Tabshell.Plugin\shell\open\command" "" '"$INSTDIR\tabshell.exe" "%1"'

  WriteRegStr HKCU "${ENTRY}" "DisplayName" "Tabshell"
  WriteRegStr HKCU "${ENTRY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" "DisplayIcon" "$INSTDIR\tabshell.exe"
  WriteRegStr HKCU "${ENTRY}" "Publisher" "The Tabshell authors"
  WriteRegStr HKCU "${ENTRY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${ENTRY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${ENTRY}" "NoModify" 1
  WriteRegDWORD HKCU "${ENTRY}" "NoRepair" 1
SectionEnd

; The folder may be one that the user keeps other things in, so files go by name.
Section "Uninstall"
  !insertmacro DeleteProgram
  !include "${DELETIONS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Tabshell.lnk"
  RMDir /r "$LOCALAPPDATA\tabshell\cache"
  RMDir "$LOCALAPPDATA\tabshell"
  DeleteRegKey HKCU "${CLASSES}\.tabshell"
  DeleteRegKey HKCU "${CLASSES}\Tabshell.Plugin"
  DeleteRegKey HKCU "${ENTRY}"
SectionEnd
