"""flip9 for one program or for a whole prefix: its DLLs, and the overrides that make Wine load them."""
from __future__ import annotations

import os
from pathlib import Path

from . import prefixes
from .binaries import bitness_of, relies_on_media_foundation
from .dll_place import DllPlace
from .record import UNNAMED_PROGRAM, WHOLE_PREFIX, Record
from .registry import PREFIX_KEY, LoadOrder, Registry, environment_overrides, find_load_order, key_for_program
from .transaction import Transaction

# Each DLL, and the package's folder that holds its x32 and x64.
LIBRARIES = {"d3d9": ".", "dxva2": "dxva2"}


class Installation:
    """For `program`, or without one for all of `prefix`. A program's prefix may be unknown."""

    def __init__(self, program: Path | None, prefix: Path | None):
        self.program = program
        self.prefix = prefix
        self._registry = Registry(prefix) if prefix else None
        self._key = key_for_program(program) if program else PREFIX_KEY
        self._system_folders = (prefixes.system_folders(prefix, self._registry.is_64_bit)
                                if prefix and self._registry else {})
        self._folders = {bitness_of(program): program.parent} if program else self._system_folders

    def _places(self, library: str) -> list[DllPlace]:
        return [DllPlace(folder, bitness, library) for bitness, folder in self._folders.items()]

    def _load_order(self, place: DllPlace, environment: dict[str, str]) -> LoadOrder | None:
        """Outside the system's folders, Wine tries a DLL's path and then its name with a star before its name."""
        names = [place.library, f"*{place.library}"]
        if place.folder not in self._system_folders.values():
            path = prefixes.windows_path(self.prefix, place.folder / place.library) if self.prefix else None
            names = ([path] if path else []) + names[::-1]
        return find_load_order(names, self._registry, self._key, environment)

    # ---- Changes ----

    def install(self, package: Path, libraries: list[str]) -> None:
        changes = Transaction()
        if self.prefix and self._registry:
            prefixes.check_idle(self.prefix)
            self._set_overrides(self.prefix, self._registry, libraries, changes)
        for library in libraries:
            for place in self._places(library):
                place.install(package / LIBRARIES[library] / place.bitness / place.path.name, changes)
        changes.commit()

    def uninstall(self) -> None:
        changes = Transaction()
        if self.prefix and self._registry:
            prefixes.check_idle(self.prefix)
            self._restore_overrides(self.prefix, self._registry, changes)
        for library in LIBRARIES:
            for place in self._places(library):
                place.uninstall(changes)
        changes.commit()

    def _user(self, prefix: Path) -> str:
        """What the prefix's record calls this installation."""
        if not self.program:
            return WHOLE_PREFIX
        path, top = self.program.parent.resolve() / self.program.name, prefix.resolve()
        return str(path.relative_to(top) if top in path.parents else path)

    def _set_overrides(self, prefix: Path, registry: Registry, libraries: list[str], changes: Transaction) -> None:
        record = Record(prefix)
        entry = record.entry(self._key)

        def prefer_native(name: str) -> None:
            entry.earlier.setdefault(name, registry.line(self._key, name))
            registry.set_value(self._key, name, "native,builtin")

        for library in libraries:
            prefer_native(library)
            # An override that Wine looks at sooner, such as *d3d9, needs an answer under its own name.
            for place in self._places(library):
                order = self._load_order(place, {})
                if order and not order.prefers_native:
                    prefer_native(order.name)
        if self._user(prefix) not in entry.users:
            if UNNAMED_PROGRAM in entry.users and self._places("d3d9")[0].holds_flip9():
                entry.users = self._name_unnamed_users(prefix, entry.users)
            entry.users = sorted({*entry.users, self._user(prefix)})
        record.save(changes)
        registry.save(changes)
        changes.announce(f"set the override in {prefix}")

    def _name_unnamed_users(self, prefix: Path, users: list[str]) -> list[str]:
        """Version 1 of the record does not say whom it installed for: this program, and its namesakes in the prefix."""
        name = self.program.name.lower() if self.program else None
        namesakes = (Path(folder, file) for folder, _, files in os.walk(prefix / "drive_c") for file in files
                     if file.lower() == name)
        found = [str(path.relative_to(prefix)) for path in namesakes if _has_flip9_beside(path)]
        return [user for user in users if user != UNNAMED_PROGRAM] + found

    def _restore_overrides(self, prefix: Path, registry: Registry, changes: Transaction) -> None:
        record = Record(prefix)
        entry = record.entry(self._key)
        if not entry.earlier:
            return
        if UNNAMED_PROGRAM in entry.users and self._user(prefix) not in entry.users:
            entry.users = self._name_unnamed_users(prefix, entry.users)
        entry.users = [user for user in entry.users if user != self._user(prefix)
                       and (user in (WHOLE_PREFIX, UNNAMED_PROGRAM) or _has_flip9_beside(prefix / user))]
        if entry.users:
            others = ", ".join(str(prefix / user) if user else "an earlier install" for user in entry.users)
            changes.announce(f"left the override in {prefix}, for {others}")
        else:
            for name, line in entry.earlier.items():
                registry.set_line(self._key, name, line)
            entry.earlier.clear()
            changes.announce(f"restored the override in {prefix}")
        record.save(changes)
        registry.save(changes)

    # ---- What will load ----

    def _loaded_places(self) -> list[DllPlace]:
        """Where d3d9.dll is loaded from: beside the program if it is there and the program loads it itself."""
        places = self._places("d3d9")
        system = self._system_folders.get(places[0].bitness)
        if self.program and system and system.is_dir():
            in_system = DllPlace(system, places[0].bitness, "d3d9")
            if relies_on_media_foundation(self.program) or (not places[0].present() and in_system.holds_flip9()):
                return [in_system]
        return places

    def has_flip9(self) -> bool:
        return any(place.holds_flip9() for place in self._places("d3d9") + self._loaded_places())

    def obstacle(self) -> str | None:
        """Why flip9 will not load, if it will not."""
        for place in self._loaded_places():
            if self.program and place.folder != self.program.parent and not place.holds_flip9():
                return (f"{self.program.name} reaches Direct3D through Media Foundation, which passes over a DLL "
                        f"beside it. It needs flip9 in the whole prefix: flip9-setup install \"{self.prefix}\"")
            if obstacle := place.obstacle():
                return obstacle
            order = self._load_order(place, environment_overrides())
            if order and not order.prefers_native:
                return f"the override {order} tells Wine not to load it"
            if not order and os.name != "nt":
                return "Wine has no override for it, and loads its own" if self.prefix else (
                    "no Wine prefix was found. Name it with --prefix, or run the game with WINEDLLOVERRIDES=d3d9=n,b. "
                    "Steam makes a game's prefix when the game first starts")
        return None

    def describe(self) -> list[str]:
        loaded = self._loaded_places()
        optional = [place for library in LIBRARIES for place in self._places(library)
                    if place not in loaded and (place.library == "d3d9" or place.holds_flip9())]
        order = self._load_order(loaded[0], {})
        override = [f"override in {self.prefix}: {order.value if order else 'none'}"] if self.prefix else []
        return [line for place in loaded + optional for line in place.describe()] + override


def _has_flip9_beside(program: Path) -> bool:
    return program.exists() and DllPlace(program.parent, "", "d3d9").holds_flip9()
