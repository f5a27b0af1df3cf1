#!/usr/bin/env python3
"""Plays clips through flip9 on Weston, and judges them by the compositor's record. tools/pacing runs this.

Weston's record says when each commit was shown, and the layer tests/rigs/pictures.c says which picture it held. flip9's
own log plays no part.
"""
import argparse
import csv
import os
import statistics
import subprocess
import sys
from bisect import bisect_left
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OUTPUT = ROOT / "build/pacing"
RATES = {"23.976": 24000 / 1001, "25": 25.0, "30": 30.0, "50": 50.0, "59.94": 60000 / 1001}
PROGRAMS = {"wine": "build/x64/tests/compositor/clip.exe", "native": "build/native/tests/compositor/clip"}
SOURCES = ["estimate", "present_wait", "display_timing", "present_timing"]
# The rig preloads libraries, and Mesa's own leaks are not ours to judge.
SANITIZER_OPTIONS = "verify_asan_link_order=0:detect_leaks=0"
# A picture that stays this many refreshes too long, while the compositor goes on refreshing, has frozen.
FREEZE_REFRESHES = 30


@dataclass
class Refresh:
    time_ns: int
    number: int  # Counted by time, so that one which the compositor missed counts too.
    stretch: int  # Grows where the phase jumps by so much that the count could be taken either way.


@dataclass
class Run:
    """What one clip asked for and was told, and what the compositor did."""
    refreshes: list[Refresh]
    appeared: dict[int, int]  # For each frame that was shown, its index in `refreshes`.
    travels_ns: list[int]  # From each commit to the screen.
    source: str = ""
    wishes: dict[int, int] = field(default_factory=dict)
    samples: dict[int, tuple[int, int]] = field(default_factory=dict)


@dataclass
class Verdict:
    frames: int
    ideal: int
    longest_hold: int  # The most refreshes by which a picture outstayed its time.
    samples: int
    right_samples: int
    samples_on_a_refresh: int


def count_refreshes(times_ns: list[int], period_ns: int) -> list[Refresh]:
    refreshes = [Refresh(times_ns[0], 0, 0)]
    for time_ns in times_ns[1:]:
        last = refreshes[-1]
        periods = (time_ns - last.time_ns) / period_ns
        refreshes.append(Refresh(time_ns, last.number + round(periods), last.stretch + (abs(periods - 1) > 0.25)))
    return refreshes


def read_run(stem: Path) -> Run:
    with open(f"{stem}.csv") as file:
        rows = list(csv.DictReader(file))
    ticks = [row for row in rows if row["event"] == "refresh"]
    times_ns = [int(row["time_ns"]) for row in ticks]
    pictures = [int(word, 16) for word in Path(f"{stem}.pictures").read_text().split()]
    surface = Counter(row["surface"] for row in rows if row["event"] == "presented").most_common(1)[0][0]
    shown = [row for row in rows if row["event"] == "presented" and row["surface"] == surface]

    run = Run(count_refreshes(times_ns, int(ticks[0]["period_ns"])), {},
              [int(row["time_ns"]) - int(row["committed_ns"]) for row in shown])
    for row in shown:
        run.appeared.setdefault(pictures[int(row["commit"]) - 1], bisect_left(times_ns, int(row["time_ns"])))
    for kind, *words in map(str.split, Path(f"{stem}.txt").read_text().splitlines()):
        if kind == "source":
            run.source = SOURCES[int(words[0])]
        elif kind == "frame":
            run.wishes[int(words[0])] = int(words[1])
        elif kind == "sample":
            run.samples[int(words[0])] = (int(words[1]), int(words[2]))
    return run


def usual_offsets(run: Run, counts: dict[int, int]) -> dict[int, int]:
    """A count of the program's starts at another number than the record's. Returns the difference, for each stretch."""
    offsets: dict[int, Counter[int]] = {}
    for frame, count in counts.items():
        if frame in run.appeared:
            refresh = run.refreshes[run.appeared[frame]]
            offsets.setdefault(refresh.stretch, Counter())[refresh.number - count] += 1
    return {stretch: counter.most_common(1)[0][0] for stretch, counter in offsets.items()}


def ideal_indices(run: Run, by_targets: bool) -> dict[int, int]:
    """For each frame, the index of the refresh at which it should appear."""
    if by_targets:
        times_ns = [refresh.time_ns for refresh in run.refreshes]
        return {frame: bisect_left(times_ns, target_ns) for frame, target_ns in run.wishes.items()}
    numbers = [refresh.number for refresh in run.refreshes]
    offsets, ideal, stretch = usual_offsets(run, run.wishes), {}, None
    for frame, slot in run.wishes.items():
        if frame in run.appeared:
            stretch = run.refreshes[run.appeared[frame]].stretch
        ideal[frame] = bisect_left(numbers, slot + offsets[min(offsets) if stretch is None else stretch])
    return ideal


def nearest_index(run: Run, time_ns: int) -> int:
    after = bisect_left(run.refreshes, time_ns, key=lambda refresh: refresh.time_ns)
    return min((index for index in (after - 1, after) if 0 <= index < len(run.refreshes)),
               key=lambda index: abs(run.refreshes[index].time_ns - time_ns))


def judge(run: Run, by_targets: bool) -> Verdict:
    ideal = ideal_indices(run, by_targets)
    shown = sorted(frame for frame in run.wishes if frame in run.appeared)
    # A picture should stay until the frame after it is due, whether or not that frame came.
    holds = [run.appeared[later] - run.appeared[frame] - (ideal[frame + 1] - ideal[frame])
             for frame, later in zip(shown, shown[1:])]
    never_shown = len(run.wishes) - shown[-1]

    offsets = usual_offsets(run, {frame: count for frame, (count, _) in run.samples.items()})
    right = on_a_refresh = 0
    for frame, (count, time_ns) in run.samples.items():
        index = nearest_index(run, time_ns)
        refresh = run.refreshes[index]
        on_a_refresh += run.appeared.get(frame) == index
        right += run.appeared.get(frame) == index and refresh.number - count == offsets[refresh.stretch]
    return Verdict(len(run.wishes), sum(run.appeared.get(frame) == index for frame, index in ideal.items()),
                   max(*holds, never_shown), len(run.samples), right, on_a_refresh)


def play(program: str, way: str, rate: str, seconds: int, number: int) -> Run:
    stem = OUTPUT / f"{program}-{way}-{rate}-{number}"
    # Real-time priority stands in for an idle machine, where it is to be had.
    priority = ["chrt", "--fifo", "5"] if subprocess.run(["chrt", "--fifo", "5", "true"]).returncode == 0 else []
    with open(f"{stem}.txt", "w") as output:
        subprocess.run([*priority, ROOT / "tools/wine", "--weston", "--gpu", "nvk", "--record", f"{stem}.csv",
                        "--pictures", f"{stem}.pictures", ROOT / PROGRAMS[program], way, str(RATES[rate]),
                        str(seconds)],
                       stdout=output, check=True, env={**os.environ, "ASAN_OPTIONS": SANITIZER_OPTIONS})
    return read_run(stem)


def describe_compositor(runs: list[Run]) -> str:
    """The figures that the simulated display's compositor is given."""
    gaps_ns = [later.time_ns - refresh.time_ns for run in runs
               for refresh, later in zip(run.refreshes, run.refreshes[1:])]
    period_ns = statistics.median(gaps_ns)
    jumps_ms = [(gap_ns - period_ns) / 1e6 for gap_ns in gaps_ns if gap_ns > period_ns + 1e5] or [0]
    errors_ms = sorted(abs(time_ns - run.refreshes[nearest_index(run, time_ns)].time_ns) / 1e6
                       for run in runs for _, time_ns in run.samples.values())
    quickest_ms = min(min(run.travels_ns) for run in runs) / 1e6
    return (f"Weston showed no commit in under {quickest_ms:.1f} ms. Its phase jumped "
            f"{len(jumps_ms) / (sum(gaps_ns) / 60e9):.0f} times a minute, by {statistics.median(jumps_ms):.1f} ms at "
            f"the median and {max(jumps_ms):.0f} ms at most. SyncQPCTime was off by "
            f"{statistics.median(errors_ms):.2f} ms at the median, and {errors_ms[len(errors_ms) * 99 // 100]:.2f} ms "
            "at the 99th percentile.")


def measure(program: str, seconds: int, rounds: int, jobs: int) -> bool:
    cases = [(way, rate) for way in ("targets", "intervals") for rate in RATES]
    plays = [(way, rate, number) for number in range(rounds) for way, rate in cases]
    with ThreadPoolExecutor(jobs) as pool:
        runs = dict(zip(plays, pool.map(lambda case: play(program, case[0], case[1], seconds, case[2]), plays)))
    print("| Paced by | Frames a second | Frames on their ideal refresh | In the worst run | Longest hold, in "
          "refreshes too many | Statistics that name the right refresh |\n|---|---|---|---|---|---|")
    holds = True
    for way, rate in cases:
        verdicts = [judge(runs[way, rate, number], way == "targets") for number in range(rounds)]
        ideal = sum(verdict.ideal for verdict in verdicts) / sum(verdict.frames for verdict in verdicts)
        worst = min(verdict.ideal / verdict.frames for verdict in verdicts)
        hold = max(verdict.longest_hold for verdict in verdicts)
        right = sum(verdict.right_samples for verdict in verdicts) / sum(verdict.samples for verdict in verdicts)
        met = ideal >= 0.99 and hold <= 2 and right >= 0.99
        print(f"| {way} | {rate} | {ideal:.2%} | {worst:.2%} | {hold} | {right:.2%} |" + ("" if met else " MISSED"))
        holds &= met
    print(f"\nThe timing source was {', '.join({run.source for run in runs.values()})}.",
          describe_compositor(list(runs.values())))
    return holds


def check(program: str) -> bool:
    """Checks only what a busy machine cannot spoil, and reports in the Test Anything Protocol."""
    source = "present_wait" if program == "wine" else "present_timing"
    results = []
    for way, rate in ("targets", "59.94"), ("intervals", "23.976"):
        run = play(program, way, rate, 5, 0)
        verdict = judge(run, way == "targets")
        print(f"# {verdict}")
        results += [
            (run.source == source, f"by {way}, the timing source is Mesa's {source}"),
            (verdict.longest_hold < FREEZE_REFRESHES, f"by {way}, the picture never freezes"),
            (verdict.samples_on_a_refresh * 2 > max(verdict.samples, verdict.frames // 2),
             f"by {way}, the statistics name refreshes at which the compositor showed those frames"),
        ]
    for number, (holds, claim) in enumerate(results, 1):
        print(f"{'ok' if holds else 'not ok'} {number} - {claim}")
    return all(holds for holds, _ in results)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", choices=PROGRAMS)
    parser.add_argument("--check", action="store_true", help="the short pass of tools/test")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=1, help="clips at once, each on a Weston of its own")
    arguments = parser.parse_args()
    OUTPUT.mkdir(parents=True, exist_ok=True)
    if arguments.check:
        return not check(arguments.program)
    return not measure(arguments.program, arguments.seconds, arguments.runs, arguments.jobs)


if __name__ == "__main__":
    sys.exit(main())
