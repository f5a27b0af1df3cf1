"""Wine prefixes: which one a program runs in, and what the program is called there."""
from __future__ import annotations

import os
from pathlib import Path, PureWindowsPath

from . import Refusal, steam


def as_prefix(folder: Path) -> Path | None:
    """The prefix that `folder` is. Proton keeps its prefix in the folder pfx."""
    return next((path for path in (folder, folder / "pfx") if (path / "user.reg").is_file()), None)


def named_prefix(folder: Path) -> Path:
    prefix = as_prefix(folder)
    if prefix is None:
        raise Refusal(f"{folder} is not a Wine or Proton prefix: it has no user.reg. For a game, name its .exe")
    return prefix


def default_prefix() -> Path | None:
    """The one that Wine uses when it is told of none."""
    return as_prefix(Path(os.environ.get("WINEPREFIX") or Path.home() / ".wine"))


def prefix_of(program: Path) -> Path | None:
    """The prefix that a program lies in, or else Steam's for it, or else the default one."""
    app = steam.app_of(program)
    candidates = [folder.parent for folder in program.parents if folder.name == "drive_c"]
    found = next(filter(None, map(as_prefix, candidates + (app.prefix_folders() if app else []))), None)
    # Steam makes a game's prefix at its first start, and never runs it in ~/.wine.
    if found or (app and not os.environ.get("WINEPREFIX")):
        return found
    return default_prefix()


def system_folders(prefix: Path, is_64_bit: bool) -> dict[str, Path]:
    """The folder of the system's DLLs for each bitness that the prefix runs."""
    windows = prefix / "drive_c/windows"
    if not is_64_bit:
        return {"x32": windows / "system32"}
    return {"x64": windows / "system32", **({"x32": windows / "syswow64"} if (windows / "syswow64").is_dir() else {})}


def windows_path(prefix: Path, path: Path) -> str | None:
    """What Wine calls `path`: it takes the drive whose root is nearest to it."""
    roots = {os.path.realpath(prefix / "drive_c"): "c:"}
    roots.update((os.path.realpath(drive), drive.name) for drive in prefix.glob("dosdevices/[a-z]:"))
    for folder in path.parents:
        if drive := roots.get(os.path.realpath(folder)):
            return str(PureWindowsPath(drive + "\\", *path.relative_to(folder).parts))
    return None


def check_idle(prefix: Path) -> None:
    """A running server holds the prefix's folder open, and would write its own registry over ours."""
    for process in Path("/proc").glob("[0-9]*"):
        try:
            is_busy = (process / "comm").read_bytes().startswith(b"wineserver") and any(
                os.path.realpath(file) == str(prefix.resolve()) for file in (process / "fd").iterdir())
        except OSError:
            continue
        if is_busy:
            raise Refusal(f"Wine is running in {prefix}: close its programs, wait a few seconds and try again")
