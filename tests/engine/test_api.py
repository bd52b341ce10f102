import re
import subprocess
import sys
from pathlib import Path

import pytest

import htcp_engine

ROOT = Path(__file__).parents[2]
EVERY_MODULE = """
import importlib, pkgutil, sys
import htcp_engine
for module in pkgutil.walk_packages(htcp_engine.__path__, "htcp_engine."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
print(*{name.partition(".")[0] for name in sys.modules})
"""


def test_the_engine_imports_no_qt():
    imported = set(subprocess.check_output([sys.executable, "-c", EVERY_MODULE], cwd=ROOT, text=True).split())
    assert "numba" in imported
    assert not imported & {"PySide6", "shiboken6", "pyqtgraph", "qtawesome", "htcp_gui"}


def test_the_engine_names_no_qt_even_inside_a_function():
    qt = re.compile(r"^\s*(from|import) (PySide6|pyqtgraph|qtawesome|htcp_gui)", re.MULTILINE)
    assert [path for path in (ROOT / "htcp_engine").rglob("*.py") if qt.search(path.read_text(encoding="utf-8"))] == []


def test_the_example_in_the_docs_runs(tmp_path, monkeypatch, capsys):
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    (tmp_path / "orders.xlsx").write_text("id,weight_kg,temperature_c,cooling\n007,5000,900,air\n")
    (tmp_path / "shop.toml").write_text(
        '[planning]\nmax_spread_c = 20\nstart = 2027-01-04T06:00:00\n[[furnace]]\nname = "F1"\ncapacity_kg = 5000\n'
    )
    monkeypatch.chdir(tmp_path)
    exec(example)
    first, second = capsys.readouterr().out.splitlines()
    assert re.fullmatch(r"F1 2027-01-04 06:00:00 900(\.0)? \['007'\]", first)
    assert float(second.removesuffix(" []")) == pytest.approx(0.3)


def test_every_public_name_is_there_and_no_other_is_made_up():
    assert all(getattr(htcp_engine, name) for name in htcp_engine.__all__)
    assert not hasattr(htcp_engine, "plan")
