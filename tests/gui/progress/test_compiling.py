import os
import subprocess
import sys

from htcp_gui.progress.warmer import interpreter


def test_compiling_ends_when_the_window_is_gone(tmp_path):
    command = [sys.executable, "-m", "htcp_gui.progress.compiling"]
    environment = os.environ | {"HTCP_CACHE": str(tmp_path)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.stdout.read(1)
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 1)


def test_the_installed_program_compiles_in_the_python_beside_it(tmp_path):
    assert interpreter(tmp_path / "python3") == tmp_path / "python3"
    (tmp_path / "pythonw.exe").touch()
    assert interpreter(tmp_path / "htcp-gui.exe") == tmp_path / "pythonw.exe"
