"""Putting a DLL in a folder, with the one that was there kept beside it."""
from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

from . import Refusal
from .binaries import find_bitness, flip9_version
from .transaction import Transaction

KEPT = ".before-flip9"


@dataclass
class DllPlace:
    """A DLL's name in a folder. Windows takes no notice of letter case in names, so neither does this."""
    folder: Path
    bitness: str
    library: str  # The DLL's name without its extension, as Wine's overrides have it.

    @property
    def path(self) -> Path:
        return self.folder / f"{self.library}.dll"

    def present(self) -> list[Path]:
        """There are several if their names differ in case. The one that Wine loads comes first."""
        found = (path for path in self.folder.iterdir() if path.name.lower() == self.path.name)
        return sorted(found, key=lambda path: (path != self.path, path))

    def holds_flip9(self) -> bool:
        return self.folder.is_dir() and any(flip9_version(dll) for dll in self.present()[:1])

    def kept(self) -> list[tuple[int, Path]]:
        """Numbered, and oldest first. There are several if an update put its own DLL back between two installs."""
        pattern = re.compile(rf"{re.escape(self.path.name + KEPT)}(?:-(\d+))?", re.IGNORECASE)
        matches = filter(None, map(pattern.fullmatch, os.listdir(self.folder)))
        return sorted((int(match[1] or 1), self.folder / match[0]) for match in matches)

    def install(self, source: Path, changes: Transaction) -> None:
        if not source.is_file():
            raise Refusal(f"{source} is missing: run flip9-setup from the unpacked zip, or tools/install in a clone")
        number = max((number for number, _ in self.kept()), default=0)
        for dll in self.present():
            if flip9_version(dll):
                changes.remove(dll)
                continue
            number += 1
            kept = dll.with_name(dll.name + KEPT + (f"-{number}" if number > 1 else ""))
            changes.rename(dll, kept)
            changes.announce(f"kept {dll} as {kept.name}")
        changes.write(self.path, source.read_bytes())
        changes.announce(f"installed {self.path} ({self.bitness})")

    def uninstall(self, changes: Transaction) -> None:
        others = [dll for dll in self.present() if not flip9_version(dll)]
        for dll in self.present():
            if dll not in others:
                changes.remove(dll)
                changes.announce(f"removed {dll}")
            elif self.library == "d3d9" or self.kept():
                changes.announce(f"left {dll}, which is not flip9")
        if not others and self.kept():
            _, newest = self.kept()[-1]
            restored = newest.with_name(newest.name[:len(self.path.name)])
            changes.rename(newest, restored)
            changes.announce(f"restored {restored}")

    def describe(self) -> list[str]:
        dll = next(iter(self.present()), self.path)
        if version := flip9_version(dll):
            state = f"flip9 {version} ({find_bitness(dll)}; {self.bitness} is needed)"
        else:
            state = "not flip9" if os.path.lexists(dll) else "none"
        return [f"{dll}: {state}", *(f"kept: {path}" for _, path in self.kept())]

    def obstacle(self) -> str | None:
        """Why a program that loads the DLL from here does not get flip9, if it does not."""
        if not self.holds_flip9():
            return f"{self.path} is {'another DLL' if self.present() else 'missing'}"
        if find_bitness(self.present()[0]) != self.bitness:
            return f"{self.path} is not the one for {self.bitness}"
        return None
