; The Windows installer, for one user and without an administrator's rights. installer.py gives it VERSION, BUNDLE,
; ICON, OUTPUT, SIZE_KB and REMOVALS, a file that deletes exactly what was installed.
Unicode true
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
SetCompressorDictSize 32 ; MB, enough to notice that the two programs hold the same code

!include LogicLib.nsh
!include MUI2.nsh

!define NAME "Vessel Train Planner"
!define PROGRAM "$INSTDIR\${NAME}.exe"
!define SHORTCUT "$SMPROGRAMS\${NAME}.lnk"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\vesseltrain"

Name "${NAME}"
BrandingText "${NAME} ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${KEY}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(Kept)"
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE SimpChinese

LangString Running ${LANG_ENGLISH} "${NAME} is running. Save your work and close it, then press Retry."
LangString Running ${LANG_SIMPCHINESE} "${NAME} 正在运行。请保存并关闭它，然后按“重试”。"
LangString Compiling ${LANG_ENGLISH} "Preparing the solver for this computer. This may take a minute or two."
LangString Compiling ${LANG_SIMPCHINESE} "正在为这台电脑准备求解器，可能需要一两分钟。"
LangString Kept ${LANG_ENGLISH} "${NAME} will be removed. Your workbooks and preferences stay where they are."
LangString Kept ${LANG_SIMPCHINESE} "将卸载 ${NAME}。您的工作簿和偏好设置会保留在原处。"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName "${NAME}"
VIAddVersionKey /LANG=0 FileDescription "${NAME} Setup"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright ""

; Windows does not let a running program be opened for writing. A silent run ends with status 2 and changes nothing.
!macro WaitUntilClosed FILE
  ${DoWhile} ${FileExists} "${FILE}"
    ClearErrors
    FileOpen $1 "${FILE}" a
    ${IfNot} ${Errors}
      FileClose $1
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(Running)" /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

Section
  ; Only the earlier version's own uninstaller knows its files. A library left over from it could be loaded by mistake.
  ReadRegStr $0 HKCU "${KEY}" InstallLocation
  ${If} $0 != ""
  ${AndIf} ${FileExists} "$0\Uninstall.exe"
    !insertmacro WaitUntilClosed "$0\${NAME}.exe"
    !insertmacro WaitUntilClosed "$0\vesseltrain.exe"
    ExecWait '"$0\Uninstall.exe" /S _?=$0'
    Delete "$0\Uninstall.exe"
    RMDir "$0"
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  WriteRegStr HKCU "${KEY}" DisplayName "${NAME}"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" DisplayIcon "${PROGRAM}"
  WriteRegStr HKCU "${KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\Uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" EstimatedSize ${SIZE_KB}
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1

  ; The program starts in this folder, so that is where it first offers to save.
  StrCpy $OUTDIR "$DOCUMENTS"
  CreateShortcut "${SHORTCUT}" "${PROGRAM}" "" "${PROGRAM}" 0

  ; If this fails, the first start compiles the solver instead.
  DetailPrint "$(Compiling)"
  nsExec::Exec '"$INSTDIR\vesseltrain.exe" warm-up'
  Pop $0
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed "${PROGRAM}"
  !insertmacro WaitUntilClosed "$INSTDIR\vesseltrain.exe"
  !include /CHARSET=UTF8 "${REMOVALS}"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "${SHORTCUT}"
  DeleteRegKey HKCU "${KEY}"
  ; The compiled solver goes. The preferences and autosaves beside it stay.
  RMDir /r "$LOCALAPPDATA\vesseltrain\Cache"
SectionEnd
