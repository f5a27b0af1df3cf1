"""Changes to files that happen together or not at all, so that a full disk leaves a prefix as it was."""
from __future__ import annotations

import os
import shutil
from pathlib import Path


class Transaction:
    """Collects changes, and makes none until `commit`.

    Everything that needs room on a disk is written first, under temporary names. What follows is renaming alone,
    which can be undone.
    """

    def __init__(self) -> None:
        self._new_files: list[tuple[Path, bytes, Path]] = []  # The temporary name, the content and the final name.
        self._renames: list[tuple[Path, Path]] = []
        self._discarded: list[Path] = []
        self._replaced: set[Path] = set()
        self._messages: list[str] = []

    def rename(self, path: Path, new_path: Path) -> None:
        self._renames.append((path, new_path))

    def remove(self, path: Path) -> None:
        aside = path.with_name(path.name + ".flip9-removed")
        self.rename(path, aside)
        self._discarded.append(aside)

    def write(self, path: Path, content: bytes) -> None:
        """Creates or replaces a file. A link is replaced, and what it points at stays."""
        partial = path.with_name(path.name + ".flip9-partial")
        self._new_files.append((partial, content, path))
        if os.path.lexists(path) and path not in (source for source, _ in self._renames):
            self._replaced.add(path)
            self.remove(path)
        self.rename(partial, path)

    def announce(self, message: str) -> None:
        """Prints `message` once the changes have been made."""
        self._messages.append(message)

    def commit(self) -> None:
        done: list[tuple[Path, Path]] = []
        try:
            for partial, content, path in self._new_files:
                _write_through(partial, content, path)
            for path, new_path in self._renames:
                # With a second link, a file that is being replaced is never missing, even if the power fails.
                if not (path in self._replaced and _try_link(path, new_path)):
                    path.replace(new_path)
                done.append((path, new_path))
        except BaseException:
            for path, new_path in reversed(done):
                new_path.replace(path)
                new_path.unlink(missing_ok=True)  # Renaming one link over another of the same file leaves both.
            for partial, _, _ in self._new_files:
                if partial.is_file():
                    partial.unlink()
            raise
        for path in self._discarded:
            path.unlink()
        for message in self._messages:
            print(message)


def _try_link(path: Path, new_path: Path) -> bool:
    try:
        os.link(path, new_path, follow_symlinks=False)
    except (OSError, NotImplementedError):  # Not every file system has links.
        return False
    return True


def _write_through(partial: Path, content: bytes, replaced: Path) -> None:
    """Some file systems report that they are full only when the data reaches the disk."""
    try:
        with open(partial, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(replaced)) from None
    if replaced.is_file():
        shutil.copymode(replaced, partial)
