"""The X11 desktop, as its user sees and handles it. Nothing here asks Wine or flip9."""
import os
import re
import struct
import subprocess
import time
from typing import Callable

# A time-out only ends a test that has failed, so it is long enough for a loaded machine.
PATIENCE_SECONDS = int(os.environ.get("FLIP9DEV_PATIENCE", 60))


class Failure(Exception):
    pass


def run(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True).stdout


def wait_for(what: str, look: Callable[[], object], expected: object) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (seen := look()) != expected:
        if time.monotonic() > deadline:
            raise Failure(f"{what}: expected {expected}, got {seen}")
        time.sleep(0.05)


def mode() -> tuple[int, int]:
    found = re.search(r"connected \D*(\d+)x(\d+)", run("xrandr", "--current"))
    return (int(found[1]), int(found[2])) if found else (0, 0)


def pixel(x: int, y: int) -> int:
    """0xRRGGBB, from the XWD file in which Xvfb keeps its screen."""
    with open(os.environ["XVFB_SCREEN"], "rb") as file:
        header = struct.unpack(">25I", file.read(100))
        header_size, row_size, colors = header[0], header[12], header[19]
        file.seek(header_size + 12 * colors + y * row_size + 4 * x)
        return int.from_bytes(file.read(3), "little")


def press(keys: str) -> None:
    run("xdotool", "key", "--delay", "60", keys)


def move_pointer(x: int, y: int) -> None:
    run("xdotool", "mousemove", str(x), str(y))


def click(button: int) -> None:
    run("xdotool", "click", str(button))


def pointer() -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\b[xy]:(\d+)", run("xdotool", "getmouselocation"))))


class Window:
    """A top-level window, found anew by its title each time, since Wine may replace the X11 window."""

    def __init__(self, title: str):
        self.title = title

    def _id(self) -> str:
        return next((line.split()[0] for line in run("wmctrl", "-l").splitlines() if line.endswith(self.title)), "")

    def exists(self) -> bool:
        return bool(self._id())

    def is_active(self) -> bool:
        return run("xdotool", "getactivewindow", "getwindowname").strip() == self.title

    def is_minimised(self) -> bool:
        return self.exists() and "Iconic" in run("xprop", "-id", self._id(), "WM_STATE")

    def rect(self) -> tuple[int, ...]:
        """Left, top, width and height, without the window manager's frame."""
        text = run("xwininfo", "-id", self._id()) if self.exists() else ""
        return tuple(map(int, re.findall(r"(?:Absolute upper-left [XY]|Width|Height): +(-?\d+)", text)))

    def activate(self) -> None:
        """As a click on its button in a task bar does."""
        wait_for(f"the window '{self.title}' exists", self.exists, True)
        run("wmctrl", "-ia", self._id())

    def minimise(self) -> None:
        run("xdotool", "windowminimize", self._id())
