"""Installs flip9 for one game or into a Wine or Proton prefix, and takes it out again.

A d3d9.dll that was there is kept beside flip9's as d3d9.dll.before-flip9, and comes back on uninstall, as does
Wine's DLL override.
"""
from __future__ import annotations

import argparse
import io
import os
import sys
from pathlib import Path

from . import Refusal, prefixes
from .catalogue import find_games, game_named
from .installation import Installation

ACTIONS = """actions:
  list [PREFIX]      the games that use Direct3D 9, in Steam's libraries and in the prefix
  install TARGET     puts flip9 in place
  status TARGET      says whether flip9 will load, and if not, why
  uninstall TARGET   puts back what was there

The exit status is 0 when done, 1 if flip9 will not load, and 2 when refused, with nothing changed."""


def parse_arguments(package: Path) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog=ACTIONS,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["list", "install", "status", "uninstall"])
    parser.add_argument("target", nargs="?", metavar="TARGET",
                        help="a game's .exe, a name that list prints, or a Wine or Proton prefix")
    parser.add_argument("--prefix", type=Path, help="the prefix that the game runs in, if the game lies outside it")
    parser.add_argument("--dxva2", action="store_true", help="installs flip9's dxva2.dll too, beside a video player")
    parser.add_argument("--package", type=Path, default=package, metavar="FOLDER",
                        help="the folder that holds x32 and x64; by default, the one that this program is in")
    arguments = parser.parse_intermixed_args()
    if not arguments.target and arguments.action != "list":
        parser.error(f"{arguments.action} needs a game's .exe, a name that list prints, or a prefix")
    return arguments


def find_installation(target: str, prefix: Path | None) -> Installation:
    path = Path(os.path.abspath(target))
    if path.is_dir() and (prefixes.as_prefix(path) or os.sep in target):
        return Installation(None, prefixes.named_prefix(path))
    if not path.is_file():
        try:
            game = game_named(target, find_games(prefix or prefixes.default_prefix()))
        except Refusal:
            if path.is_dir():
                prefixes.named_prefix(path)  # Its refusal says more about a folder.
            raise
        path = game.program
    return Installation(path, prefix or prefixes.prefix_of(path))


def list_games(prefix: Path | None) -> None:
    rows = [("NAME", "STATE", "PROGRAM")]
    for game in find_games(prefix):
        installation = Installation(game.program, game.prefix or prefixes.prefix_of(game.program))
        state = "will not load" if installation.obstacle() else "installed"
        rows.append((game.name, state if installation.has_flip9() else "not installed", str(game.program)))
    if len(rows) == 1:
        print(f"No game that uses Direct3D 9 was found in Steam's libraries{f' or in {prefix}' if prefix else ''}.")
        return
    width = max(len(name) for name, _, _ in rows)
    for name, state, program in rows:
        print(f"{name:<{width}}  {state:<13}  {program}")


def report_outcome(installation: Installation) -> bool:
    obstacle = installation.obstacle()
    print(f"flip9 will not load: {obstacle}" if obstacle else "flip9 will load")
    if not obstacle and not installation.program and installation.prefix and installation.prefix.name == "pfx":
        print("Proton puts its own d3d9.dll back when Steam starts a game. To last, install for the game's .exe")
    return not obstacle


def carry_out(arguments: argparse.Namespace) -> bool:
    named = arguments.target if arguments.action == "list" and arguments.target else arguments.prefix
    prefix = prefixes.named_prefix(Path(os.path.abspath(named))) if named else None
    if arguments.action == "list":
        list_games(prefix or prefixes.default_prefix())
        return True

    installation = find_installation(arguments.target, prefix)
    if arguments.action == "uninstall":
        installation.uninstall()
        return True
    if arguments.action == "status":
        print("\n".join(installation.describe()))
        return report_outcome(installation)
    if arguments.dxva2 and not installation.program:
        raise Refusal("dxva2.dll belongs beside a program, since it needs the system's own too: name the .exe")
    installation.install(arguments.package, ["d3d9", "dxva2"] if arguments.dxva2 else ["d3d9"])
    # With no prefix there is only the DLL to copy, and the override is left to whatever starts the game.
    return report_outcome(installation) or not installation.prefix


def main(package: Path) -> int:
    """`package` is the unpacked zip."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="surrogateescape")  # A file's name is printed as the bytes that it has.
    try:
        return 0 if carry_out(parse_arguments(package)) else 1
    except (Refusal, OSError) as error:
        print(f"flip9-setup: {error}", file=sys.stderr)
        return 2
