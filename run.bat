@echo off
rem Sets Tagging Workbench up in .venv, and runs it.
rem
rem   run.bat              open the window, as a double click does
rem   run.bat ARGS         run `workbench ARGS`
rem   run.bat test [ARGS]  run the tests with no display; ARGS go to pytest
rem
rem PYTHON names the interpreter that a new environment is made from.
setlocal
if defined PYTHON goto chosen
set "check=import sys; sys.exit(sys.version_info < (3, 11))"
py -3 -c "%check%" >nul 2>nul
if not errorlevel 1 goto launcher
python -c "%check%" >nul 2>nul
if not errorlevel 1 goto plain
echo Tagging Workbench needs Python 3.11 or newer. Install it from python.org, and try again. 1>&2
goto failed

:chosen
"%PYTHON%" "%~dp0tools\windows_start.py" %*
goto ended
:launcher
py -3 "%~dp0tools\windows_start.py" %*
goto ended
:plain
python "%~dp0tools\windows_start.py" %*

:ended
if not errorlevel 1 exit /b 0
if not "%~1"=="" exit /b %errorlevel%
:failed
rem After a double click the console would close before its message could be read.
if "%~1"=="" pause
exit /b 1
