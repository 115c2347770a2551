@echo off
if not exist "%~dp0..\python\python.exe" goto packed
"%~dp0..\python\python.exe" -m calcbook %*
exit /b %errorlevel%

:packed
echo calcbook is not unpacked yet. Right-click the ZIP file, and choose "Extract All".
echo calcbook nuk është shpaketuar ende. Klikoni me të djathtën skedarin ZIP dhe zgjidhni "Extract All".
exit /b 2
