#!/usr/bin/env python3
"""Turns the protocol log of a Weston that has just ended into its record, as CSV. docs/testing.md has the columns.

Usage: weston_record.py WESTON_LOG
"""
import csv
import re
import sys
import time
from dataclasses import asdict, dataclass, field, fields
from datetime import datetime
from typing import Iterable

MESSAGE = re.compile(r"\[(?P<time>[^]]+)\]\[proto\] client \S+ \(PID (?P<process>\d+)\) (?:rq|ev) "
                     r"(?P<interface>\w+)[@#](?P<object>\d+)\.(?P<name>\w+)\((?P<arguments>.*)\)$")
# The title of the client that tools/lib/weston.sh keeps drawing in every refresh.
METRONOME_TITLE = '"presentation-shm'

# Objects are numbered by each client, so one is named by its process and its number.
ObjectId = tuple[int, int]


@dataclass
class Commit:
    """A commit that attaches a buffer."""
    event: str = "unreported"
    surface: str = ""
    commit: int = 0
    time_ns: int | None = None
    period_ns: int | None = None
    committed_ns: int | None = None
    target_ns: int | None = None
    fifo: int = 0


@dataclass
class Surface:
    name: str
    commits: int = 0
    pending: Commit = field(default_factory=Commit)
    has_buffer: bool = False


def timestamp_ns(numbers: list[int]) -> int:
    seconds_high, seconds_low, nanoseconds = numbers[:3]
    return ((seconds_high << 32) + seconds_low) * 10**9 + nanoseconds


class Reader:
    def __init__(self) -> None:
        self.commits: list[Commit] = []
        self.rig_processes: set[int] = set()  # Weston's shell, and the metronome.
        # Each surface under its own id, and under those of its commit timer and its FIFO barrier.
        self.surfaces: dict[ObjectId, Surface] = {}
        self.feedbacks: dict[ObjectId, Commit] = {}
        self.surface_count = 0
        # The log tells the time of day.
        self.boot_time_ns = time.time_ns() - time.monotonic_ns()

    def read(self, message: re.Match[str]) -> None:
        process = int(message["process"])
        subject = (process, int(message["object"]))
        numbers = [int(number) for number in re.findall(r"(?<!\w)\d+", message["arguments"])]
        match message["interface"], message["name"]:
            case "wl_compositor", "create_surface":
                self.surface_count += 1
                self.surfaces[process, numbers[0]] = Surface(f"{process}.{self.surface_count}")
            case ("wp_commit_timing_manager_v1", "get_timer") | ("wp_fifo_manager_v1", "get_fifo"):
                self.surfaces[process, numbers[0]] = self.surfaces[process, numbers[1]]
            case "xdg_toplevel", "set_title" if message["arguments"].startswith(METRONOME_TITLE):
                self.rig_processes.add(process)
            case "weston_desktop_shell", _:
                self.rig_processes.add(process)
            case "wp_presentation", "feedback":
                self.feedbacks[process, numbers[1]] = self.surfaces[process, numbers[0]].pending
            case "wp_commit_timer_v1", "set_timestamp":
                self.surfaces[subject].pending.target_ns = timestamp_ns(numbers)
            case "wp_fifo_v1", "wait_barrier":
                self.surfaces[subject].pending.fifo = 1
            case "wl_surface", "attach":
                self.surfaces[subject].has_buffer = message["arguments"].startswith("wl_buffer")
            case "wl_surface", "commit":
                self.commit(self.surfaces[subject], self.logged_ns(message))
            case "wp_presentation_feedback", "presented":
                commit = self.feedbacks.pop(subject)
                commit.event, commit.time_ns, commit.period_ns = "presented", timestamp_ns(numbers), numbers[3]
            case "wp_presentation_feedback", "discarded":
                commit = self.feedbacks.pop(subject)
                commit.event, commit.time_ns = "discarded", self.logged_ns(message)

    def logged_ns(self, message: re.Match[str]) -> int:
        return round(datetime.fromisoformat(message["time"]).timestamp() * 1000) * 10**6 - self.boot_time_ns

    def commit(self, surface: Surface, time_ns: int) -> None:
        if surface.has_buffer:
            surface.commits += 1
            commit = surface.pending
            commit.surface, commit.commit, commit.committed_ns = surface.name, surface.commits, time_ns
            self.commits.append(commit)
        surface.pending, surface.has_buffer = Commit(), False

    def record(self) -> list[Commit]:
        """The refreshes, and then the program's commits in the order that they were made."""
        shown = {commit.time_ns: commit for commit in self.commits if commit.event == "presented"}
        refreshes = [Commit("refresh", "", number, time_ns, shown[time_ns].period_ns)
                     for number, time_ns in enumerate(sorted(filter(None, shown)), 1)]
        rig_surfaces = tuple(f"{process}." for process in self.rig_processes)
        return refreshes + [commit for commit in self.commits if not commit.surface.startswith(rig_surfaces)]


def read_record(lines: Iterable[str]) -> list[Commit]:
    reader = Reader()
    for line in lines:
        if message := MESSAGE.match(line):
            reader.read(message)
    return reader.record()


def main() -> None:
    writer = csv.DictWriter(sys.stdout, [column.name for column in fields(Commit)], lineterminator="\n")
    writer.writeheader()
    with open(sys.argv[1], errors="replace") as log:
        writer.writerows(asdict(commit) for commit in read_record(log))


if __name__ == "__main__":
    main()
