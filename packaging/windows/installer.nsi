; A per-user installer. The build defines VERSION, FOLDER (what to ship), REMOVALS (its files, listed) and OUT.

Target amd64-unicode
SetCompressor zlib
RequestExecutionLevel user
ManifestDPIAware true
ManifestSupportedOS all ; or Windows would report an older version than it is
Name "HTCP"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\HTCP"
BrandingText "HTCP ${VERSION}"

!define REGISTERED "Software\Microsoft\Windows\CurrentVersion\Uninstall\HTCP"
!define CLASSES "Software\Classes"
InstallDirRegKey HKCU "${REGISTERED}" "InstallLocation"

!include LogicLib.nsh
!include MUI2.nsh
!include WinMessages.nsh
!include WinVer.nsh
!define MUI_ICON "htcp.ico"
!define MUI_UNICON "htcp.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\htcp-gui.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A DLL that is in use can't be opened for writing. A silent run ends with status 3.
!macro RequireClosed where
  ${DoWhile} ${FileExists} "${where}\python312.dll"
    ClearErrors
    FileOpen $0 "${where}\python312.dll" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} 'MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "HTCP is running. Save your work and close it." /SD IDCANCEL IDRETRY'
      SetErrorLevel 3
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro TellWindows
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

; Qt does not load on anything older than build 17763. A silent run ends with status 4.
Function .onInit
  ${IfNot} ${AtLeastWin10}
  ${OrIfNot} ${AtLeastBuild} 17763
    MessageBox MB_OK|MB_ICONSTOP "HTCP needs Windows 10 version 1809, Windows Server 2019, or later. Nothing was installed." /SD IDOK
    SetErrorLevel 4
    Quit
  ${EndIf}
FunctionEnd

Section
  ; An older version is removed by its own uninstaller, so that none of its files is left to be imported.
  ReadRegStr $1 HKCU "${REGISTERED}" "InstallLocation"
  ${If} $1 != ""
  ${AndIf} ${FileExists} "$1\uninstall.exe"
    !insertmacro RequireClosed $1
    DetailPrint "Removing the older version"
    ExecWait '"$1\uninstall.exe" /S _?=$1'
    Delete "$1\uninstall.exe"
    RMDir $1
  ${EndIf}
  !insertmacro RequireClosed $INSTDIR

  SetOutPath $INSTDIR
  File /r "${FOLDER}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  ExecWait '"$INSTDIR\pythonw.exe" -m user_path add'

  CreateDirectory "$SMPROGRAMS\HTCP"
  CreateShortcut "$SMPROGRAMS\HTCP\HTCP planner.lnk" "$INSTDIR\htcp-gui.exe"
  CreateShortcut "$SMPROGRAMS\HTCP\HTCP operator.lnk" "$INSTDIR\htcp-gui.exe" "--operator"

  WriteRegStr HKCU "${CLASSES}\.htcp" "" "HTCP.Project"
  WriteRegStr HKCU "${CLASSES}\HTCP.Project" "" "HTCP project"
  WriteRegStr HKCU "${CLASSES}\HTCP.Project\DefaultIcon" "" '"$INSTDIR\htcp-gui.exe",0'
  WriteRegStr HKCU "${CLASSES}\HTCP.Project\shell" "" "open"
  WriteRegStr HKCU "${CLASSES}\HTCP.Project\shell\open\command" "" '"$INSTDIR\htcp-gui.exe" "%1"'
  WriteRegStr HKCU "${CLASSES}\HTCP.Project\shell\operator" "" "Open as operator"
  WriteRegStr HKCU "${CLASSES}\HTCP.Project\shell\operator\command" "" '"$INSTDIR\htcp-gui.exe" --operator "%1"'

  WriteRegStr HKCU "${REGISTERED}" "DisplayName" "HTCP heat-treatment charge planner"
  WriteRegStr HKCU "${REGISTERED}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${REGISTERED}" "DisplayIcon" "$INSTDIR\htcp-gui.exe"
  WriteRegStr HKCU "${REGISTERED}" "InstallLocation" $INSTDIR
  WriteRegStr HKCU "${REGISTERED}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${REGISTERED}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${REGISTERED}" "NoModify" 1
  WriteRegDWORD HKCU "${REGISTERED}" "NoRepair" 1
  !insertmacro TellWindows
SectionEnd

Section Uninstall
  !insertmacro RequireClosed $INSTDIR
  ExecWait '"$INSTDIR\pythonw.exe" -B -m user_path remove'

  ; File by file: the folder may also hold the user's own projects.
  !include /CHARSET=UTF8 "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR

  Delete "$SMPROGRAMS\HTCP\HTCP planner.lnk"
  Delete "$SMPROGRAMS\HTCP\HTCP operator.lnk"
  RMDir "$SMPROGRAMS\HTCP"
  DeleteRegKey HKCU "${CLASSES}\HTCP.Project"
  DeleteRegValue HKCU "${CLASSES}\.htcp" ""
  DeleteRegKey /ifempty HKCU "${CLASSES}\.htcp"
  DeleteRegKey HKCU "${REGISTERED}"
  !insertmacro TellWindows
SectionEnd
