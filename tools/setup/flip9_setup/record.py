"""flip9-setup.json, in which a prefix remembers what the installer changed in its registry.

Version 2 has an entry for each registry key:

    {"version": 2, "keys": {KEY: {"earlier": {VALUE_NAME: LINE}, "users": [PATH]}}}

LINE is what the installer replaced, or "" if there was nothing. The users are the programs that need the key, since
two games can have one name. A path inside the prefix is relative to it, and "." is the whole prefix.

Version 1 is {"version": 1, "overrides": {KEY: LINE}}, where LINE is that of the value d3d9. It names no users.
"""
from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from . import Refusal
from .registry import PREFIX_KEY, same_key
from .transaction import Transaction

VERSION = 2
WHOLE_PREFIX = "."
UNNAMED_PROGRAM = ""  # Stands for the program that version 1 installed for.


@dataclass
class KeyRecord:
    earlier: dict[str, str] = field(default_factory=dict)
    users: list[str] = field(default_factory=list)


def _parse(document: Any) -> dict[str, KeyRecord]:
    if document.get("version", 1) == 1:
        keys = {key: KeyRecord({"d3d9": line}, [WHOLE_PREFIX if same_key(key, PREFIX_KEY) else UNNAMED_PROGRAM])
                for key, line in document["overrides"].items()}
    else:
        keys = {key: KeyRecord(entry["earlier"], entry["users"]) for key, entry in document["keys"].items()}
    if not all(isinstance(text, str) for entry in keys.values() for text in entry.users + [*entry.earlier.values()]):
        raise ValueError("a line or a user is not a string")
    return keys


class Record:
    def __init__(self, prefix: Path):
        self._path = prefix / "flip9-setup.json"
        self.keys: dict[str, KeyRecord] = {}
        if not self._path.exists():
            return
        try:
            document = json.loads(self._path.read_bytes())
            if document.get("version", 1) > VERSION:
                raise Refusal(f"{self._path} was written by a newer flip9-setup: use that one")
            self.keys = _parse(document)
        except (ValueError, KeyError, TypeError, AttributeError):
            raise Refusal(f"{self._path} is damaged: delete it, and try again") from None

    def entry(self, key: str) -> KeyRecord:
        """The key's entry, which is empty if the installer has not changed the key."""
        known = next((other for other in self.keys if same_key(other, key)), key.lower())
        return self.keys.setdefault(known, KeyRecord())

    def save(self, changes: Transaction) -> None:
        keys = {key: asdict(entry) for key, entry in self.keys.items() if entry.earlier}
        if keys:
            changes.write(self._path, json.dumps({"version": VERSION, "keys": keys}, indent=1).encode())
        elif self._path.exists():
            changes.remove(self._path)
