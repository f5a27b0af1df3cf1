"""What a Windows program or DLL says about itself."""
from __future__ import annotations

import mmap
import re
import struct
from pathlib import Path

from . import Refusal

MACHINES = {0x014C: "x32", 0x8664: "x64"}
# DLLs that can create Direct3D 9 and are no game's engine: layers like flip9, Microsoft's helpers and web browsers.
NOT_ENGINES = re.compile(r"(d3d|dxva2|dxgi|ddraw|libcef|libglesv2|libegl|gameoverlay|steam|eos|av(util|codec)).*", re.I)


def find_bitness(binary: Path) -> str | None:
    """x32 or x64, from the PE header. None for any other file."""
    with open(binary, "rb") as file:
        try:
            magic, offset = struct.unpack("<2s58xI", file.read(64))
            file.seek(offset)
            signature, machine = struct.unpack("<4sH", file.read(6))
        except struct.error:
            return None
    return MACHINES.get(machine) if (magic, signature) == (b"MZ", b"PE\0\0") else None


def bitness_of(program: Path) -> str:
    bitness = find_bitness(program) if program.is_file() else None
    if bitness is None:
        raise Refusal(f"{program} is not a Windows program for x86 or x64")
    return bitness


def flip9_version(dll: Path) -> str | None:
    """From the version resource. None for a DLL that is not flip9's."""
    def value(key: str) -> str:
        found = re.search(re.escape(key.encode("utf-16-le")) + rb"(?:\0\0)+((?:[ -~]\0)+)", content)
        return found[1].decode("utf-16-le") if found else ""

    content = dll.read_bytes() if dll.is_file() else b""
    return value("ProductVersion") if value("ProductName") == "flip9" else None


def _names_function(binary: Path, *functions: bytes) -> bool:
    """A function's name is in the file whether it is imported, delay-loaded or asked for with GetProcAddress."""
    try:
        with open(binary, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            return any(content.find(function) >= 0 for function in functions)
    except (OSError, ValueError):  # It is unreadable, or empty.
        return False


def creates_direct3d9(binary: Path) -> bool:
    return _names_function(binary, b"Direct3DCreate9")


def engine_bitnesses(folder: Path) -> set[str]:
    """The bitnesses of the DLLs that create Direct3D 9 for the programs in `folder`. Engines lie there, or in bin."""
    folders = [folder, *(path for path in folder.iterdir() if path.name.lower() == "bin" and path.is_dir())]
    dlls = (path for place in folders for path in place.iterdir() if path.suffix.lower() == ".dll" and path.is_file())
    engines = (dll for dll in dlls if not NOT_ENGINES.fullmatch(dll.name) and creates_direct3d9(dll))
    return set(filter(None, map(find_bitness, engines)))


def relies_on_media_foundation(program: Path) -> bool:
    """Whether Media Foundation creates Direct3D for the program, which then comes from the system's folder."""
    return (_names_function(program, b"MFStartup", b"MFPCreateMediaPlayer", b"MFCreateVideoRenderer")
            and not creates_direct3d9(program) and bitness_of(program) not in engine_bitnesses(program.parent))
