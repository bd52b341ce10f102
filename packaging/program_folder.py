"""Lays out the folder that is shipped: Python, the libraries, HTCP and its launchers."""

import shutil
from pathlib import Path

from build_tools import GCC, ROOT, SOURCES, WINDRES, conda_environment, run

PYTHON = "3.12.14"
_FROM_PYTHON = """python.exe pythonw.exe python3.dll python312.dll ucrtbase.dll zlib.dll vcruntime140*.dll msvcp140*.dll
    vcomp140.dll concrt140.dll"""
_FOR_MODULES = "ffi-8 libbz2 libcrypto-3-x64 libssl-3-x64 libexpat liblzma sqlite3 zlib"
_UNUSED = """Lib/test Lib/idlelib Lib/tkinter Lib/turtledemo Lib/ensurepip Lib/lib2to3 Lib/venv DLLs/_tkinter*
    DLLs/_test* DLLs/*.pdb Lib/site-packages/bin Lib/site-packages/pyqtgraph/examples Lib/site-packages/**/tests
    **/*.pyi **/*.lib **/__pycache__ app/bin app/*.dist-info/direct_url.json"""
_UNUSED_OF_QT = "qml include glue doc lib metatypes typesystems scripts resources *.exe opengl32sw.dll"
_QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets", "PrintSupport", "Test")
_QT_PLUGINS = {
    "platforms": ("qwindows", "qoffscreen"),
    "styles": ("qmodernwindowsstyle",),
    "imageformats": ("qsvg", "qico"),
    "iconengines": ("qsvgicon",),
}


def windows_python(work: Path) -> Path:
    return conda_environment(work / "windows-python", "win-64", [f"python={PYTHON}"])


def lay_out(folder: Path, work: Path, version: str) -> None:
    # The same Python for Linux fetches the wheels and writes the bytecode, many times faster than under Wine.
    python = conda_environment(work / "linux-python", None, [f"python={PYTHON}", "pip"]) / "bin" / "python"
    _add_python(folder, windows_python(work))
    install = (python, "-m", "pip", "install", "--quiet", "--no-compile", "--no-deps", "--target")
    for_windows = ("--platform", "win_amd64", "--only-binary=:all:")
    run(*install, folder / "Lib" / "site-packages", *for_windows, "--requirement", SOURCES / "requirements.txt")
    run(*install, folder / "app", ROOT)
    shutil.copy(SOURCES / "user_path.py", folder / "app")
    _prune(folder)
    _add_launchers(folder, work, version)
    # Unchecked, because an installer does not keep the sources' times.
    run(python, "-m", "compileall", "-q", "-j0", "--invalidation-mode", "unchecked-hash", "-s", folder, folder)


def _add_python(folder: Path, python: Path) -> None:
    shutil.copytree(python / "DLLs", folder / "DLLs")
    shutil.copytree(python / "Lib", folder / "Lib", ignore=shutil.ignore_patterns("site-packages"))
    for pattern in _FROM_PYTHON.split():
        for file in python.glob(pattern):
            shutil.copy(file, folder)
    for name in _FOR_MODULES.split():
        shutil.copy(python / "Library" / "bin" / f"{name}.dll", folder / "DLLs")
    # With this file Python ignores the PC's own Python, its registry keys and its environment.
    (folder / "python312._pth").write_text(".\nDLLs\nLib\nLib\\site-packages\napp\n")


def _prune(folder: Path) -> None:
    qt = folder / "Lib" / "site-packages" / "PySide6"
    unused = [path for pattern in _UNUSED.split() for path in folder.glob(pattern)]
    unused += (path for pattern in (*_UNUSED_OF_QT.split(), "pyside6qml*") for path in qt.glob(pattern))
    unused += (path for path in qt.glob("Qt6*.dll") if path.stem.removeprefix("Qt6") not in _QT_MODULES)
    unused += (path for path in qt.glob("Qt*.pyd") if path.name.split(".")[0].removeprefix("Qt") not in _QT_MODULES)
    unused += (path for path in qt.glob("plugins/*") if path.name not in _QT_PLUGINS)
    unused += (path for path in qt.glob("plugins/*/*") if path.stem not in _QT_PLUGINS.get(path.parent.name, ()))
    unused += (path for path in qt.glob("translations/*") if not path.name.startswith("qtbase_"))
    fonts = folder / "Lib" / "site-packages" / "qtawesome" / "fonts"
    unused += (path for path in fonts.iterdir() if not path.name.startswith("materialdesignicons6"))
    for path in unused:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _add_launchers(folder: Path, work: Path, version: str) -> None:
    numbers = ",".join([*version.split("."), "0"][:4])
    (work / "version.h").write_text(f'#define VERSION_NUMBERS {numbers}\n#define VERSION_TEXT "{version}"\n')
    resources = work / "launcher.o"
    run(WINDRES, "-I", work, "launcher.rc", resources, cwd=SOURCES)
    link = (GCC, "-municode", "-O2", "-s", resources)
    for name, module, kind in (("htcp-gui", "htcp_gui", "-mwindows"), ("htcp", "htcp_engine", "-mconsole")):
        sources = (SOURCES / "launcher.c", folder / "python312.dll")
        run(*link, kind, f'-DMODULE=L"{module}"', *sources, "-o", folder / f"{name}.exe")
    (folder / "bin").mkdir()
    run(*link, SOURCES / "forwarder.c", "-o", folder / "bin" / "htcp.exe")
