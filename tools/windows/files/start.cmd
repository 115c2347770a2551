@echo off
title calcbook
if not exist "%~dp0python\start.py" goto packed
"%~dp0python\python.exe" "%~dp0python\start.py" %*
if "%errorlevel%"=="0" exit /b 0
echo.
echo calcbook has stopped. "Read me.txt" says what you can do.
echo calcbook u ndal. "Lexoni.txt" tregon çfarë mund të bëni.
pause
exit /b 1

:packed
echo calcbook is not unpacked yet.
echo Close this window. Right-click the ZIP file, and choose "Extract All".
echo Then double-click "Start calcbook" in the new folder, and leave that file in the folder.
echo.
echo calcbook nuk është shpaketuar ende.
echo Mbyllni këtë dritare. Klikoni me të djathtën skedarin ZIP dhe zgjidhni "Extract All".
echo Pastaj klikoni dy herë "Start calcbook" në dosjen e re dhe lëreni atë skedar në dosje.
pause
exit /b 1
