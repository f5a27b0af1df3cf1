"""Finding the games that use Direct3D 9, and giving each a name that a user can type."""
from __future__ import annotations

import difflib
import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from . import Refusal, steam
from .binaries import creates_direct3d9, engine_bitnesses, find_bitness

# Programs and folders that come with games, and are none.
HELPERS = re.compile(r".*(unins|setup|install|redist|crash|report|update|webhelper|cefprocess).*|steam\.exe", re.I)
SKIPPED_FOLDERS = {"windows", "_commonredist", "redist", "directx", "__installer"}
# The name of such a folder says nothing about the game in it.
BINARY_FOLDERS = re.compile(r"(bin|binaries|win|x)?[-_]?(32|64|86)?|system|release|retail|game", re.I)


@dataclass
class Game:
    name: str  # No other game of the catalogue has it.
    title: str  # The programs of one game share it.
    program: Path
    prefix: Path | None = None  # The prefix that it was found in, unless Steam listed it.


def _programs_in(top: Path) -> Iterator[Path]:
    """In each folder, those that create Direct3D 9 themselves, or failing that, those beside an engine that does."""
    for name, folders, files in os.walk(top):
        folders[:] = sorted(folder for folder in folders if folder.lower() not in SKIPPED_FOLDERS)
        paths = [Path(name, file) for file in sorted(files) if file.lower().endswith(".exe")]
        try:
            programs = [path for path in paths if not HELPERS.fullmatch(path.name) and path.is_file()
                        and find_bitness(path)]
            found = [program for program in programs if creates_direct3d9(program)]
            if programs and not found:
                bitnesses = engine_bitnesses(Path(name))
                found = [program for program in programs if find_bitness(program) in bitnesses]
        except OSError:
            continue  # What cannot be read cannot be played.
        yield from found


def _title_in_prefix(program: Path) -> str:
    folder = next(folder for folder in program.parents if not BINARY_FOLDERS.fullmatch(folder.name))
    return program.stem if folder.name == "drive_c" else folder.name


def find_games(prefix: Path | None) -> list[Game]:
    """Those in Steam's libraries and in `prefix`, by name."""
    games = [Game(app.title, app.title, program) for library in steam.libraries() for app in steam.apps_in(library)
             # Proton and Steam's runtimes have a manifest of their own.
             if not (app.folder / "toolmanifest.vdf").exists() for program in _programs_in(app.folder)]
    for program in _programs_in(prefix / "drive_c") if prefix else ():
        games.append(Game(_title_in_prefix(program), _title_in_prefix(program), program, prefix))

    # Where a title is not enough, the program's name follows it, and where that is not, the path stands for both.
    for game in _namesakes(games):
        game.name = f"{game.title}/{game.program.name}"
    for game in _namesakes(games):
        game.name = str(game.program)
    return sorted(games, key=lambda game: game.name.casefold())


def _namesakes(games: list[Game]) -> list[Game]:
    counts = Counter(game.name.casefold() for game in games)
    return [game for game in games if counts[game.name.casefold()] > 1]


def _plain(name: str) -> str:
    """Without what is hard to type or to remember, such as a trade mark's sign, punctuation and letter case."""
    return "".join(character for character in name.casefold() if character.isalnum())


def game_named(name: str, games: list[Game]) -> Game:
    matches = [game for game in games if game.name.casefold() == name.casefold()] or [
        game for game in games if _plain(name) and _plain(name) in (_plain(game.name), _plain(game.title))]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise Refusal(f"{name} stands for several programs. Name one: " + ", ".join(game.name for game in matches))
    near = [game.name for game in games if _plain(name) and _plain(name) in _plain(game.name)]
    near = near or difflib.get_close_matches(name, [game.name for game in games])
    raise Refusal(f"{name} does not exist, and `flip9-setup list` has no game of that name"
                  + (". Nearest: " + ", ".join(near) if near else ""))
