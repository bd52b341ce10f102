"""Where compiled kernels are kept between runs. It does not import numba.

Each sub-package of `search` has a folder named by a fingerprint of all its sources. A kernel has its callees and
constants compiled into it, so a key of its own file alone would go stale after an edit to another.
"""

import contextlib
import hashlib
import os
import shutil
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files.disk import write_atomically
from htcp_engine.places import resource, user_folder

_SEARCH = Path(__file__).parent
# What any kernel may take code or constants from, outside its own sub-package.
_SHARED = (_SEARCH / "compiled.py", _SEARCH.parent / "rules" / "spec.py", _SEARCH.parent / "rules" / "load.py")
_BUILDING = "HTCP_KERNELS_INTO"
_VERSIONS_KEPT = 3  # an installed copy and a checkout may take turns
_CHECKSUM_BYTES = 32


def build_into(folder: Path) -> None:
    """Make this process fill a folder for shipping, and use no other. Call it before numba is imported."""
    os.environ[_BUILDING] = str(folder)


def portable() -> bool:
    """Whether the kernels are those for any x86-64 processor, as an installer ships them."""
    return _BUILDING in os.environ or resource("kernels").is_dir()


def packages() -> list[str]:
    return sorted(path.parent.name for path in _SEARCH.glob("*/__init__.py"))


def read(package: str, name: str) -> bytes | None:
    """None where the entry is missing or damaged."""
    for root in _roots():
        with contextlib.suppress(OSError):
            stored = (root / _folder_name(package) / name).read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(content).digest() == checksum:
                return content
    return None


def write(package: str, name: str, content: bytes) -> None:
    """Each entry is one file, written whole, so processes need no lock. A failure only costs compiling again."""
    folder = _roots()[-1] / _folder_name(package)
    with contextlib.suppress(OSError, InputError):
        if not folder.is_dir():
            folder.mkdir(parents=True, exist_ok=True)
            _prune(folder.parent, package)
        write_atomically(folder / name, hashlib.sha256(content).digest() + content)


def _roots() -> list[Path]:
    """Read in this order. The last is written to."""
    if building := os.environ.get(_BUILDING):
        return [Path(building)]
    return [resource("kernels"), user_folder("cache") / "kernels"]


@cache
def _folder_name(package: str) -> str:
    own = sorted((_SEARCH / package).rglob("*.py"), key=Path.as_posix) or _SEARCH.glob(f"{package}.py")
    numba = find_spec("numba")
    version = Path(numba.origin).parent.glob("_version.py") if numba and numba.origin else ()
    digest = hashlib.sha256(f"{sys.implementation.cache_tag} {sys.platform}".encode())
    for source in (*own, *_SHARED, *version):
        digest.update(source.name.encode() + source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{package}-{digest.hexdigest()[:16]}"


def _prune(root: Path, package: str) -> None:
    newest_first = sorted(root.glob(f"{package}-*"), key=lambda folder: -folder.stat().st_mtime)
    for folder in newest_first[_VERSIONS_KEPT:]:
        shutil.rmtree(folder, ignore_errors=True)
