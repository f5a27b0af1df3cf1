"""Wine's DLL overrides, in a prefix's user.reg.

The file is edited directly, because running the wrong version of Wine on a prefix would rewrite all of the prefix.
"""
from __future__ import annotations

import os
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from .transaction import Transaction

PREFIX_KEY = r"[Software\\Wine\\DllOverrides]"


def _escape(name: str) -> str:
    encoded = name.encode("utf-16-le", "surrogatepass")
    units = struct.unpack(f"<{len(encoded) // 2}H", encoded)
    return "".join(chr(unit) if 32 <= unit < 128 and chr(unit) not in '[]\\"' else
                   "\\" + chr(unit) if 32 <= unit < 128 else rf"\x{unit:04x}" for unit in units)


def _comparable(text: str) -> str:
    """Wine writes the same character with fewer or more digits, and ignores case."""
    return re.sub(r"\\x([0-9a-f]{1,4})|\\.", lambda match: chr(int(match[1], 16)) if match[1] else match[0],
                  text).lower()


def key_for_program(program: Path) -> str:
    """Wine tells programs apart by the file's name alone.

    What Wine calls a name that is not valid in this locale depends on the locale that Wine runs in, so such a program
    gets the key for the whole prefix.
    """
    try:
        program.name.encode("utf-8")
    except UnicodeEncodeError:
        return PREFIX_KEY
    return rf"[Software\\Wine\\AppDefaults\\{_escape(program.name)}\\DllOverrides]"


def same_key(first: str, second: str) -> bool:
    return _comparable(first) == _comparable(second)


class Registry:
    """The text of user.reg. Every line that is not set here is written back byte for byte."""

    def __init__(self, prefix: Path):
        self._path = (prefix / "user.reg").resolve()
        self._original = self._path.read_bytes()
        self._lines = self._original.decode("latin-1").split("\n")
        self._headings: dict[str, int] | None = None

    @property
    def is_64_bit(self) -> bool:
        return b"#arch=win64" in self._original[:512]

    def _body(self, key: str) -> range | None:
        """The numbers of the lines under a key's heading."""
        if self._headings is None:
            self._headings = {_comparable(line[:line.rfind("]") + 1]): number for number, line in enumerate(self._lines)
                              if line.startswith("[") and "dlloverrides]" in line.lower()}
        if _comparable(key) not in self._headings:
            return None
        start = end = self._headings[_comparable(key)] + 1
        while end < len(self._lines) and self._lines[end].startswith(('"', "#", "@", " ")):
            end += 1
        return range(start, end)

    def _find(self, key: str, name: str) -> int | None:
        start = _comparable(f'"{_escape(name)}"=')
        return next((number for number in self._body(key) or () if _comparable(self._lines[number]).startswith(start)),
                    None)

    def line(self, key: str, name: str) -> str:
        """The whole line that gives `name` its value, or "" if there is none."""
        number = self._find(key, name)
        return "" if number is None else self._lines[number]

    def set_line(self, key: str, name: str, line: str) -> None:
        """An empty `line` removes the value, and with the last value of a program's key, the key."""
        number, body = self._find(key, name), self._body(key)
        if number is not None and body and not line and not same_key(key, PREFIX_KEY) and all(
                other == number or self._lines[other].startswith("#") for other in body):
            del self._lines[body.start - 1 - (self._lines[body.start - 2] == ""):body.stop]
        elif number is not None:
            self._lines[number:number + 1] = [line] if line else []
        elif line and body is not None:
            self._lines.insert(body.stop, line)
        elif line:
            self._lines += [key, line, ""]
        self._headings = None

    def set_value(self, key: str, name: str, value: str) -> None:
        self.set_line(key, name, f'"{_escape(name)}"="{value}"')

    def save(self, changes: Transaction) -> None:
        content = "\n".join(self._lines).encode("latin-1")
        if content != self._original:
            changes.write(self._path, content)


@dataclass
class LoadOrder:
    """The override that decides whether Wine loads a DLL's file or its own."""
    name: str
    value: str
    key: str | None  # None for the variable WINEDLLOVERRIDES.

    @property
    def prefers_native(self) -> bool:
        kinds = [word[0] for word in re.split(r"[, \t]+", self.value.lower()) if word[:1] in ("n", "b")]
        return kinds[:1] == ["n"]

    def __str__(self) -> str:
        origin = "WINEDLLOVERRIDES" if self.key is None else "the prefix" if self.key == PREFIX_KEY else "the program"
        return f'"{self.name}"="{self.value}" of {origin}'


def environment_overrides() -> dict[str, str]:
    overrides = {}
    for entry in os.environ.get("WINEDLLOVERRIDES", "").split(";"):
        names, is_assignment, value = entry.partition("=")
        for name in re.findall(r"[^, \t]+", names.lower()) if is_assignment else ():
            overrides[re.sub(r"\.dll$", "", name)] = value
    return overrides


def find_load_order(names: list[str], registry: Registry | None, key: str,
                    environment: dict[str, str]) -> LoadOrder | None:
    """Searches as Wine does: each name in turn, in the environment, the program's key and the prefix's key."""
    for name in names:
        if name.lower() in environment:
            return LoadOrder(name, environment[name.lower()], None)
        for searched in (key, PREFIX_KEY):
            if registry and (line := registry.line(searched, name)):
                return LoadOrder(name, line.partition('"=')[2].strip().strip('"'), searched)
    return None
