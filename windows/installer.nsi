; The installer copies files and asks two questions. inspect_svc/windows does the rest.
; Unattended: /S /SERVER for a server, /S /CODE=... for a floor PC, /S alone for an upgrade,
; /S /REMOVE=server or station to take one role off.
Target amd64-unicode
SetCompressor /SOLID bzip2
Name "gearqc ${VERSION}"
OutFile "${OUTPUT}"
RequestExecutionLevel admin
ManifestDPIAware true
ShowInstDetails nevershow

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include nsDialogs.nsh
!include WordFunc.nsh

!define OURS "Software\gearqc"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\gearqc"
!define HELPER "-I -m inspect_svc.windows"

Var Role
Var Code
Var Failed
Var Said
Var AsServer
Var CodeBox
Var Url
Var UrlBox
Var Remove
Var Busy
Var Problems

!define MUI_WELCOMEPAGE_TEXT "This installs or upgrades gearqc. If it is running on this PC, it stops for a minute. Its records are kept.$\r$\n$\r$\nFor a new floor PC, have its pairing code at hand, and the server running."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
Page custom AskRole TakeRole
!define MUI_FINISHPAGE_TEXT "$Said$\r$\n$\r$\nIt starts with Windows, and is in the Start menu."
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "gearqc and its services will be removed. Its records stay in ProgramData\gearqc."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Helper folder words
    nsExec::ExecToStack '"$INSTDIR\${folder}\python.exe" ${HELPER} ${words}'
    Pop $Failed
    Pop $Said
!macroend

; An unattended run has nobody to tell, so each reason is kept in a file too.
!macro Complain text
    StrCpy $Problems "$Problems${text}"
    FileOpen $9 "$INSTDIR\install-problem.txt" w
    FileWrite $9 "$Problems"
    FileClose $9
    MessageBox MB_ICONSTOP "${text}" /SD IDOK
    SetErrorLevel 2
!macroend

Function .onInit
    SetShellVarContext all
    ; No other place is offered: elsewhere, any user might replace what the services run.
    StrCpy $INSTDIR "$PROGRAMFILES64\gearqc"
    ReadRegStr $0 HKLM "${LISTED}" DisplayVersion
    ${VersionCompare} "$0" "${VERSION}" $1
    ${If} $1 == 1
        !insertmacro Complain "gearqc $0 is installed, which is newer than this. Nothing was changed."
        Quit
    ${EndIf}
    ${GetParameters} $0
    ${GetOptions} $0 "/URL=" $Url
    ${GetOptions} $0 "/REMOVE=" $Remove
    ${GetOptions} $0 "/CODE=" $Code
    ${If} $Code != ""
        StrCpy $Role station
    ${EndIf}
    ClearErrors
    ${GetOptions} $0 "/SERVER" $1
    ${IfNot} ${Errors}
        StrCpy $Role server
    ${EndIf}
FunctionEnd

; Sets up the role in $0.
Function SetUp
    !insertmacro Helper python "install $0"
    ReadRegStr $1 HKLM "${OURS}" $0
    ${If} $1 != ""
        CreateShortcut "$SMPROGRAMS\gearqc\gearqc $0.lnk" "$INSTDIR\python\pythonw.exe" "${HELPER} open $0"
        ${If} $0 == station
            CreateShortcut "$SMSTARTUP\gearqc station.lnk" "$INSTDIR\python\pythonw.exe" "${HELPER} open $0"
        ${EndIf}
    ${EndIf}
    ${If} $Failed != 0
        !insertmacro Complain "$Said"
    ${EndIf}
FunctionEnd

Function SetUpChosenRole
    System::Call 'kernel32::SetEnvironmentVariable(t "GEARQC_CODE", t "$Code")'
    System::Call 'kernel32::SetEnvironmentVariable(t "GEARQC_SERVER", t "$Url")'
    StrCpy $0 $Role
    Call SetUp
FunctionEnd

Function AskRole
    !insertmacro MUI_HEADER_TEXT "What is this PC for?" "Its records and settings are kept, if it has any."
    nsDialogs::Create 1018
    Pop $0
    ${NSD_CreateRadioButton} 0 0 100% 12u "A floor PC at a bench, which sends its records to the plant's server"
    Pop $1
    ${NSD_CreateLabel} 12u 15u -12u 18u "Paste the pairing code. An admin gets it on the station's page, with Issue a token. Leave it empty if this PC is paired already."
    Pop $0
    ${NSD_CreateText} 12u 35u -12u 13u "$Code"
    Pop $CodeBox
    ${NSD_CreateLabel} 12u 54u -12u 9u "The server's address, only if the one in the code does not work here:"
    Pop $0
    ${NSD_CreateText} 12u 65u -12u 13u "$Url"
    Pop $UrlBox
    ${NSD_CreateRadioButton} 0 92u 100% 12u "The plant's server, which keeps the records. It can run benches too"
    Pop $AsServer
    ${NSD_CreateLabel} 0 120u 100% 12u ""
    Pop $Busy
    ReadRegStr $0 HKLM "${OURS}" server
    ${If} $0 != ""
    ${OrIf} $Role == server
        ${NSD_Check} $AsServer
    ${Else}
        ${NSD_Check} $1
        ${NSD_SetFocus} $CodeBox
    ${EndIf}
    nsDialogs::Show
FunctionEnd

Function TakeRole
    ${NSD_GetText} $CodeBox $Code
    ${NSD_GetState} $AsServer $0
    StrCpy $Role station
    ${If} $0 == ${BST_CHECKED}
        StrCpy $Role server
    ${EndIf}
    ${NSD_GetText} $UrlBox $Url
    ${NSD_SetText} $Busy "Setting it up. This may take a minute..."
    System::Call 'user32::UpdateWindow(p $Busy)'
    Call SetUpChosenRole
    ${NSD_SetText} $Busy ""
    ${If} $Failed != 0
        Abort
    ${EndIf}
    Delete "$INSTDIR\install-problem.txt"
    SetErrorLevel 0
FunctionEnd

Section
    ; The new files arrive whole before the old ones go, so a full disk leaves the old version running.
    RMDir /r "$INSTDIR\python.new"
    RMDir /r "$INSTDIR\python.old"
    SetOutPath "$INSTDIR\python.new"
    File /r "${SOURCE}/python/*"
    SetOutPath "$INSTDIR"
    Delete "$INSTDIR\install-problem.txt"
    ${If} ${FileExists} "$INSTDIR\python\*"
        !insertmacro Helper python.new stop
        ${For} $2 1 20
            ClearErrors
            Rename "$INSTDIR\python" "$INSTDIR\python.old"
            ${IfNotThen} ${Errors} ${|} ${Break} ${|}
            Sleep 500
        ${Next}
        ${If} ${FileExists} "$INSTDIR\python\*"
            !insertmacro Helper python start
            RMDir /r "$INSTDIR\python.new"
            !insertmacro Complain "A gearqc command is running. Let it end, and try again. Nothing was changed."
            Abort
        ${EndIf}
    ${EndIf}
    ; A virus scanner may hold a new file for a moment.
    ${For} $2 1 120
        ClearErrors
        Rename "$INSTDIR\python.new" "$INSTDIR\python"
        ${IfNotThen} ${Errors} ${|} ${Break} ${|}
        Sleep 500
    ${Next}
    ${IfNot} ${FileExists} "$INSTDIR\python\*"
        Rename "$INSTDIR\python.old" "$INSTDIR\python"
        !insertmacro Helper python start
        !insertmacro Complain "Another program holds the new files. Restart the PC, and try again."
        Abort
    ${EndIf}
    RMDir /r "$INSTDIR\python.old"
    RMDir /r "$INSTDIR\manual"
    File /r /x python "${SOURCE}/*"

    WriteUninstaller "$INSTDIR\uninstall.exe"
    WriteRegStr HKLM "${LISTED}" DisplayName gearqc
    WriteRegStr HKLM "${LISTED}" DisplayVersion "${VERSION}"
    WriteRegStr HKLM "${LISTED}" UninstallString '"$INSTDIR\uninstall.exe"'
    CreateDirectory "$SMPROGRAMS\gearqc"
    CreateShortcut "$SMPROGRAMS\gearqc\gearqc commands.lnk" "$SYSDIR\cmd.exe" '/k cd /d "$INSTDIR"'

    ; What ran before runs again, even if the next page is cancelled.
    !macro Resume role
        StrCpy $0 ${role}
        ReadRegStr $1 HKLM "${OURS}" $0
        ${If} $1 != ""
            Call SetUp
        ${EndIf}
    !macroend
    StrCpy $Failed ""
    ${If} $Remove == server
    ${OrIf} $Remove == station
        !insertmacro Helper python "uninstall $Remove"
        Delete "$SMPROGRAMS\gearqc\gearqc $Remove.lnk"
        Delete "$SMSTARTUP\gearqc $Remove.lnk"
    ${EndIf}
    !insertmacro Resume server
    !insertmacro Resume station
    ${If} ${Silent}
        ${If} $Role != ""
            Call SetUpChosenRole
        ${ElseIf} $Failed == ""
            !insertmacro Complain "Say what this PC is for: /SERVER, or /CODE= and a floor PC's pairing code."
        ${EndIf}
    ${EndIf}
SectionEnd

Section Uninstall
    SetShellVarContext all
    StrCpy $INSTDIR "$PROGRAMFILES64\gearqc"
    !insertmacro Helper python uninstall
    ${If} $Failed != 0
        !insertmacro Complain "$Said"
        Abort
    ${EndIf}
    Delete "$SMSTARTUP\gearqc station.lnk"
    RMDir /r "$SMPROGRAMS\gearqc"
    RMDir /r /REBOOTOK "$INSTDIR"
    DeleteRegKey HKLM "${OURS}"
    DeleteRegKey HKLM "${LISTED}"
SectionEnd
