"""The notices of the code that Qt itself includes, such as HarfBuzz and PCRE2. Qt's wheels bring none."""

import json
import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from build_tools import run

COMMON_TEXTS = Path("/usr/share/common-licenses")
_DEBIAN_PACKAGES = ("libqt6core6", "libqt6svg6")  # their copyright files cover all of qtbase and qtsvg


def add_qt_notices(into: Path, work: Path, sources: Sequence[Path]) -> None:
    """From the source of the Qt that is shipped, if it is at hand, or else from Debian's account of an earlier Qt."""
    into.mkdir(parents=True)
    for source in sources:
        (into / f"{source.name}.txt").write_text(from_source(source), encoding="utf-8", newline="\r\n")
    if not sources:
        _from_debian(into, work / "qt-notices")


def from_source(source: Path) -> str:
    notices: list[str] = []
    for record in sorted((source / "src").rglob("qt_attribution.json")):
        listed = json.loads(record.read_text(encoding="utf-8"), strict=False)  # some have line breaks in strings
        notices += (_notice(part, record.parent, source) for part in _as_list(listed))
    if not notices:
        sys.exit(f"{source} has no qt_attribution.json under src. Name an unpacked module of Qt, such as qtbase.")
    return f"\n{'=' * 80}\n".join(notices)


def _notice(part: dict[str, Any], folder: Path, source: Path) -> str:
    texts = [folder / name for key in ("LicenseFile", "LicenseFiles") for name in _as_list(part.get(key, []))]
    if not texts:  # then its licence is a standard one, which Qt keeps by its SPDX name
        named = (source / "LICENSES" / f"{word}.txt" for word in re.findall(r"[\w.-]+", part.get("LicenseId", "")))
        texts = [text for text in named if text.is_file()]
    texts[:0] = [folder / name for name in _as_list(part.get("CopyrightFile", []))]
    head = (part["Name"], *_as_list(part.get("Copyright", [])), part.get("License", ""), "")
    return "\n".join((*head, *(text.read_text(encoding="utf-8", errors="replace") for text in texts)))


def _as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _from_debian(into: Path, scratch: Path) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    run("apt-get", "download", *_DEBIAN_PACKAGES, cwd=scratch)
    for package in scratch.glob("*.deb"):
        run("dpkg-deb", "--extract", package, scratch / "files")
        name, version, _ = package.name.split("_")
        text = (scratch / "files/usr/share/doc" / name / "copyright").read_text(encoding="utf-8")
        (into / f"{name} {version}.txt").write_text(text, encoding="utf-8", newline="\r\n")
        for common in re.findall(r"common-licenses/([\w.-]*\w)", text):
            shutil.copy(COMMON_TEXTS / common, into / f"{common}.txt")
