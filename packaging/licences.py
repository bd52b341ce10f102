"""Gathers the licences of everything that is shipped."""

import json
import shutil
import sys
from collections.abc import Sequence
from importlib.metadata import Distribution, distributions
from pathlib import Path

from qt_notices import COMMON_TEXTS, add_qt_notices

_NOT_SHIPPED = ("pip", "setuptools", "wheel", "packaging", "tk", "ca-certificates", "tzdata", "vc")
_NAMES = ("licen", "copying", "notice", "authors")
_PREFACE = """HTCP ships with the software below. Each folder beside this file holds the texts of one.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are unchanged, and you may
replace them with your own build: they are the files in Lib\\site-packages\\PySide6 and shiboken6. Their sources are at
https://download.qt.io/. The notices of the code that Qt itself includes are in the folder qt-third-party.
This software is based in part on the work of the FreeType Team and of the Independent JPEG Group.
The icons are the Material Design Icons by Pictogrammers, under the Apache License 2.0.
"""
# Wheels that bring no text of their own, or not all that they need.
_STANDARD = {
    "pyside6_essentials": ("LGPL-3", "GPL-3"),
    "shiboken6": ("LGPL-3", "GPL-3"),
    "qtawesome": ("Apache-2.0",),
}


def add_licences(folder: Path, python: Path, work: Path, qt_sources: Sequence[Path]) -> None:
    into, listed = folder / "licences", []
    for record in sorted((python / "conda-meta").glob("*.json")):
        package = json.loads(record.read_text())
        if package["name"] not in _NOT_SHIPPED:
            texts = Path(package["extracted_package_dir"], "info", "licenses")
            if texts.is_dir():
                shutil.copytree(texts, into / package["name"])
            listed.append(f"{package['name']} {package['version']}: {package['license']}")
    add_qt_notices(into / "qt-third-party", work, qt_sources)
    wheels = distributions(path=[str(folder / "Lib" / "site-packages")])
    listed += sorted(_add_wheel(wheel, into) for wheel in wheels)
    (into / "README.txt").write_text("\n".join((_PREFACE, *listed, "")), encoding="utf-8", newline="\r\n")


def _add_wheel(wheel: Distribution, into: Path) -> str:
    name = wheel.name.lower().replace("-", "_")
    own = [file for file in wheel.files or () if file.parts[0].endswith(".dist-info") and len(file.parts) > 1]
    own = [file for file in own if any(word in "/".join(file.parts[1:]).lower() for word in _NAMES)]
    texts = {"-".join(file.parts[1:]).removeprefix("licenses-"): Path(str(file.locate())) for file in own}
    texts |= {f"{text}.txt": COMMON_TEXTS / text for text in _STANDARD.get(name, ())}
    if not texts:
        sys.exit(f"{wheel.name} brings no licence text, so it can't be shipped.")
    (into / name).mkdir(parents=True)
    for target, source in texts.items():
        shutil.copy(source, into / name / target[-80:])
    stated = wheel.metadata.get_all("License-Expression") or wheel.metadata.get_all("License") or ["see its folder"]
    return f"{wheel.name} {wheel.version}: {stated[0].splitlines()[0]}"
