@echo off
rem Runs Feedpilot. In a source tree, build it first with: mvn -Dquick -Dmaven.test.skip package
rem JAVA_HOME chooses the Java runtime, and JAVA_OPTS adds to its options.
setlocal

for %%H in ("%~dp0..") do set "FEEDPILOT_HOME=%%~fH"
set "APP=%FEEDPILOT_HOME%"
if exist "%FEEDPILOT_HOME%\pom.xml" set "APP=%FEEDPILOT_HOME%\cli\target"
if not exist "%APP%\feedpilot.jar" goto unbuilt

set "JAVA=java.exe"
if defined JAVA_HOME set "JAVA=%JAVA_HOME:"=%\bin\java.exe"
if exist "%JAVA%" goto run
where /q java.exe && if not defined JAVA_HOME goto run
echo feedpilot: cannot find "%JAVA%". Install Java 17 or later, or point JAVA_HOME at it. 1>&2
exit /b 1

:run
"%JAVA%" -Xlog:disable "-Xlog:all=warning:stderr" --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow "-Dfeedpilot.home=%FEEDPILOT_HOME%" %JAVA_OPTS% -cp "%APP%\feedpilot.jar" org.feedpilot.cli.Feedpilot %*
exit /b %ERRORLEVEL%

:unbuilt
echo feedpilot: not built yet. Run: mvn -Dquick -Dmaven.test.skip package 1>&2
exit /b 1
