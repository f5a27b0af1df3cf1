"""What a test function's output says, and how it is judged against the checked-in lists."""
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

TIMEOUT_STATUSES = (124, 137)
VALIDATION_STATUS = 99
UNSTEADY_MARKS = ("On a slow machine", "In a race")

RIGS = re.compile(r"|older|newer|((older|newer)-)?(x64|x86)")
SUMMARY = re.compile(r": (\d+) tests executed \(.*?(\d+) failures?\), (\d+) skipped\.")
SKIP = re.compile(r"^\w+\.c:(\d+):.*? Tests skipped:", re.MULTILINE)
STATUS = re.compile(r"^exit status (-?\d+)\n\Z", re.MULTILINE)


@dataclass
class Result:
    """`verdict` is clean, failed, crashed or timed out; or skipped, where flip9 lacks what a peer has."""

    verdict: str
    checks: int = 0
    failures: int = 0
    skips: int = 0
    skips_by_line: Counter[int] = field(default_factory=Counter)
    silent: bool = False  # It ended as Wine's server ends a process, with status 1 and no word.


def parse_output(output: str) -> Result:
    """`output` ends with the line that names the exit status."""
    ending = STATUS.search(output)
    status = int(ending[1]) if ending else TIMEOUT_STATUSES[0]
    summary = SUMMARY.search(output)
    if not summary:
        verdict = "timed out" if status in TIMEOUT_STATUSES else "crashed"
        return Result(verdict, silent=output.strip() == "exit status 1")

    checks, failures, skips = map(int, summary.groups())
    if status == min(failures, 255):
        verdict = "failed" if failures else "clean"
    elif status == VALIDATION_STATUS:
        verdict = "failed"
    else:
        verdict = "timed out" if status in TIMEOUT_STATUSES else "crashed"
    return Result(verdict, checks, failures, skips, Counter(int(line) for line in SKIP.findall(output)))


def read_list(path: Path, rig: str) -> dict[str, str]:
    """The entries that hold on a rig, such as older-x64.

    Each line is a key and its cause, and an indented line continues the cause. A key that ends in @ and a rig, or
    either half of one, holds only there.
    """
    text = re.sub(r"\n[ \t]+", " ", path.read_text())
    entries = {}
    for line in text.splitlines():
        if line and not line.startswith("#"):
            key, _, cause = line.partition(" ")
            key, _, where = key.partition("@")
            if not RIGS.fullmatch(where):
                raise SystemExit(f"{path}: {key} names no rig after its @")
            if where not in rig:
                continue
            if not cause.strip() or key in entries:
                raise SystemExit(f"{path}: {key} needs one entry, with a cause")
            entries[key] = cause.strip()
    return entries


def judge_skips(function: str, result: Result, excused: dict[str, str]) -> None:
    """A function is not clean if it skips at a line that is not excused."""
    if result.verdict == "clean" and any(f"{function}:{line}" not in excused for line in result.skips_by_line):
        result.verdict = "skipped"


def peer_gets_further(line: int, ours: Result, peer: Result) -> bool:
    return peer.skips_by_line[line] < ours.skips_by_line[line] and peer.checks > ours.checks


def find_failure_faults(results: dict[str, Result], known: dict[str, str]) -> list[str]:
    faults = []
    for function, result in results.items():
        if result.verdict in ("crashed", "timed out"):
            faults.append(f"{function} {result.verdict}, which no entry can excuse")
        elif result.verdict != "clean" and function not in known:
            faults.append(f"{function} {result.verdict}, and is not in failures.txt")
        elif result.verdict == "clean" and function in known and not known[function].startswith(UNSTEADY_MARKS):
            faults.append(f"{function} is clean: take it out of failures.txt")
    return faults


def find_skip_faults(results: dict[str, Result], peers: dict[str, dict[str, Result]],
                     excused: dict[str, str]) -> list[str]:
    faults = []
    for key in excused:
        function, line = key.split(":")
        ours = results.get(function)
        if not ours or not ours.checks:
            continue
        if not ours.skips_by_line[int(line)]:
            faults.append(f"{key} does not skip: take it out of skips.txt")
        faults += [f"{key} is in skips.txt, but {name} has the feature" for name, theirs in peers.items()
                   if peer_gets_further(int(line), ours, theirs[function])]
    return faults
