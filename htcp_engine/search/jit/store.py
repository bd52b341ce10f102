"""Where compiled kernels are kept between runs. It does not import numba.

An entry has a name and a version, which for a kernel is its fingerprint. Each toolchain has a folder of its own.
"""

import contextlib
import hashlib
import os
import shutil
import sys
import uuid
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from htcp_engine.places import resource, user_folder

_BUILDING = "HTCP_KERNELS_INTO"
_TOOLCHAINS_KEPT = 3  # an installed copy and a checkout may take turns
_VERSIONS_KEPT = 12  # of one name: a kernel has one for each set of argument types, and with bounds checks another
_CHECKSUM_BYTES = 32


def build_into(folder: Path) -> None:
    """Make this process fill a folder for shipping, and use no other. Call it before numba is imported."""
    os.environ[_BUILDING] = str(folder)


def portable() -> bool:
    """Whether the kernels are those for any x86-64 processor, as an installer ships them."""
    return _BUILDING in os.environ or resource("kernels").is_dir()


def read(name: str, version: str) -> bytes | None:
    """None where the entry is missing or damaged."""
    for root in _roots():
        with contextlib.suppress(OSError):
            stored = (root / _toolchain() / f"{name}-{version}").read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(content).digest() == checksum:
                return content
    return None


def write(name: str, version: str, content: bytes) -> None:
    """Each entry is one file, written whole, so processes need no lock. A failure only costs compiling again."""
    folder = _roots()[-1] / _toolchain()
    unfinished = folder / f"{name}-{uuid.uuid4().hex[:8]}.new"
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(hashlib.sha256(content).digest() + content)
        unfinished.replace(folder / f"{name}-{version}")
        for entry in _oldest(folder.glob(f"{name}-*"), _VERSIONS_KEPT):
            entry.unlink()
        for other in _oldest(folder.parent.glob("jit-*"), _TOOLCHAINS_KEPT):
            shutil.rmtree(other, ignore_errors=True)


def digest_of(sources: Iterable[Path]) -> str:
    digest = hashlib.sha256(f"{sys.implementation.cache_tag} {sys.platform}".encode())
    for source in sorted(sources, key=Path.as_posix):
        digest.update(source.name.encode() + source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def _roots() -> list[Path]:
    """Read in this order. The last is written to."""
    if building := os.environ.get(_BUILDING):
        return [Path(building)]
    return [resource("kernels"), user_folder("cache") / "kernels"]


@cache
def _toolchain() -> str:
    """The folder for these versions of Python, numba, NumPy and this package."""
    digests = digest_of(Path(__file__).parent.glob("*.py"))[:8]
    for library, file in (("numba", "_version.py"), ("numpy", "version.py")):
        spec = find_spec(library)
        digests += digest_of(Path(spec.origin).parent.glob(file) if spec and spec.origin else ())[:4]
    return f"jit-{digests}"


def _oldest(paths: Iterable[Path], kept: int) -> list[Path]:
    return sorted(paths, key=lambda path: -path.stat().st_mtime)[kept:]
