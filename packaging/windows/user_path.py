"""`user_path.py add|remove`: puts the folder of `htcp.exe` on the user's PATH, or takes it off.

The installer runs this because NSIS cuts strings at 1,024 characters, which would ruin a long PATH.
"""

import sys
from pathlib import Path


def edited(path: str, folder: str, add: bool) -> str:
    others = [entry for entry in path.split(";") if entry.rstrip("\\").lower() != folder.lower()] if path else []
    return ";".join([*others, folder] if add else others)


if sys.platform == "win32" and __name__ == "__main__":
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            old, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            old, kind = "", winreg.REG_EXPAND_SZ
        new = edited(old, str(Path(sys.executable).parent / "bin"), sys.argv[1] == "add")
        if new != old:
            winreg.SetValueEx(key, "Path", 0, kind, new)
