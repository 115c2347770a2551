@echo off
title calcbook
if not exist "%~dp0calcbook.cmd" goto packed
set "PATH=%~dp0;%PATH%"
cd /d "%USERPROFILE%"
echo To see the commands, type: calcbook --help
echo Për të parë komandat, shkruani: calcbook --language sq --help
"%ComSpec%" /k
exit /b

:packed
echo calcbook is not unpacked yet. Right-click the ZIP file, and choose "Extract All".
echo calcbook nuk është shpaketuar ende. Klikoni me të djathtën skedarin ZIP dhe zgjidhni "Extract All".
pause
exit /b 1
