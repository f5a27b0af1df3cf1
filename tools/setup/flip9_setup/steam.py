"""Steam's libraries, the games in them, and the prefixes that Proton made for those."""
from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

# Under the home folder: Valve's package, Debian's, the Flatpak and the Snap.
STEAM_FOLDERS = [".steam/steam", ".steam/root", ".local/share/Steam", ".steam/debian-installation",
                 ".var/app/com.valvesoftware.Steam/.local/share/Steam", "snap/steam/common/.local/share/Steam"]


@dataclass
class SteamApp:
    number: str
    title: str
    folder: Path

    def prefix_folders(self) -> list[Path]:
        """Where its prefix may be. A Steam Deck keeps that of a game on a memory card in the first library."""
        return [library / "compatdata" / self.number for library in (self.folder.parent.parent, *libraries())]


def _values(file: Path, name_pattern: str) -> list[str]:
    """The values that have such a name, at any depth of a file in Valve's KeyValues format."""
    try:
        text = os.fsdecode(file.read_bytes())
    except OSError:
        return []
    values = re.findall(rf'"(?:{name_pattern})"[ \t]+"((?:[^"\\]|\\.)*)"', text, re.IGNORECASE)
    return [re.sub(r"\\(.)", r"\1", value) for value in values]


def libraries() -> list[Path]:
    """The steamapps folder of each of the user's libraries."""
    roots = [Path.home() / folder for folder in STEAM_FOLDERS]
    if os.environ.get("XDG_DATA_HOME"):
        roots.append(Path(os.environ["XDG_DATA_HOME"], "Steam"))
    # Before 2021 the list gave each path under a number.
    listed = [Path(path) for root in roots for path in _values(root / "steamapps/libraryfolders.vdf", r"path|\d+")]
    folders = (root / "steamapps" for root in roots + listed if root.is_absolute())
    return list(dict.fromkeys(folder.resolve() for folder in folders if os.path.isdir(folder)))


def apps_in(library: Path) -> Iterator[SteamApp]:
    for manifest in sorted(library.glob("appmanifest_*.acf")):
        for folder in _values(manifest, "installdir")[:1]:
            title = next(iter(_values(manifest, "name")), folder)
            yield SteamApp(manifest.stem.partition("_")[2], title, library / "common" / folder)


def app_of(program: Path) -> SteamApp | None:
    folders = (folder for folder in program.parents if folder.parent.name == "common")
    return next((app for folder in folders for app in apps_in(folder.parent.parent) if app.folder == folder), None)
