# This workflow has never run. It is the way to the first test on real Windows.
name: Windows installer

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: sudo apt-get update && sudo apt-get install -y wine wine64 nsis gcc-mingw-w64-x86-64-win32
      - run: python3 packaging/build_windows.py dist
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: dist

  self-test:
    needs: build
    runs-on: windows-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: installer
      - name: Install, self-test, uninstall
        shell: pwsh
        run: |
          function Invoke-Program($program, $arguments) {
            $status = (Start-Process $program $arguments -Wait -PassThru).ExitCode
            if ($status -ne 0) { throw "$program ended with status $status" }
          }
          $folder = "$env:LOCALAPPDATA\Programs\HTCP"
          Invoke-Program (Get-Item HTCP-*-setup.exe).FullName "/S"
          Invoke-Program "$folder\htcp-gui.exe" "--self-test results"
          & "$folder\bin\htcp.exe" plan results\project.htcp --seconds 2
          if ($LASTEXITCODE -ne 0) { throw "htcp plan failed" }
          Invoke-Program "$folder\uninstall.exe" "/S"
          if (Test-Path "$folder\htcp-gui.exe") { throw "It was not uninstalled" }
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: self-test
          path: results
