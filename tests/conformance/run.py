"""Runs Wine's test functions and reports on them. tools/conformance builds them, and describes the arguments."""
import argparse
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from pathlib import Path

from results import Result, find_failure_faults, find_skip_faults, judge_skips, parse_output, read_list

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
LAYERS = ("flip9", "wined3d", "dxvk")

# On Windows the tests' to-do marks do not apply. No skip is muted, since each one is judged.
TEST_ENVIRONMENT = {"WINETEST_PLATFORM": "windows", "WINETEST_MUTE_THRESHOLD": "1000000", "WINETEST_COLOR": "0"}


def parse_part(text: str) -> slice:
    number, count = map(int, text.split("/"))
    if not 1 <= number <= count:
        raise ValueError(text)
    return slice(number - 1, None, count)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/conformance", add_help=False)
    parser.add_argument("--tests", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--newer", dest="generation", action="store_const", const="newer", default="older")
    parser.add_argument("--x86", dest="architecture", action="store_const", const="x86", default="x64")
    parser.add_argument("--part", type=parse_part, default=slice(None), metavar="K/N")
    parser.add_argument("--show", action="store_true")
    parser.add_argument("--saved", action="store_true")
    parser.add_argument("--validate", action="store_true")
    parser.add_argument("--jobs", type=int, default=2, choices=range(1, 65), metavar="N")
    parser.add_argument("--timeout", type=int, default=180, metavar="S")
    parser.add_argument("words", nargs="*", metavar="LAYER|PATTERN")
    arguments = parser.parse_intermixed_args()
    arguments.rig = f"{arguments.generation}-{arguments.architecture}"
    return arguments


def choose_functions(functions: list[str], patterns: list[str]) -> list[str]:
    def matches(function: str, pattern: str) -> bool:
        return any(fnmatchcase(name, pattern) for name in (function, *function.split("/")))

    for pattern in patterns:
        if not any(matches(function, pattern) for function in functions):
            raise SystemExit(f"conformance: no layer, file or function is called {pattern}")
    return [name for name in functions if not patterns or any(matches(name, pattern) for pattern in patterns)]


def run_function(arguments: argparse.Namespace, layer: str, function: str) -> str:
    """Gives the function's output."""
    file, name = function.split("/")
    log: Path = ROOT / "build" / "conformance" / arguments.rig / layer / f"{file}.{name}.txt"
    if not arguments.saved:
        command = [ROOT / "tools" / "wine", f"--{arguments.generation}", "--desktop", "--d3d9", layer,
                   "--timeout", str(arguments.timeout), *["--validate"] * arguments.validate,
                   arguments.tests / arguments.architecture / file / f"{file}.exe"]
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("w") as output:
            status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT,
                                     env={**os.environ, **TEST_ENVIRONMENT, "D3D9_TEST": name})
        with log.open("a") as output:
            output.write(f"\nexit status {status}\n")
    if not log.exists():
        raise SystemExit(f"conformance: {function} has not been run on {layer}")
    return log.read_text(errors="replace")


def run_layer(arguments: argparse.Namespace, layer: str, functions: list[str],
              excused: dict[str, str]) -> dict[str, Result]:
    results = {}
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for function, output in zip(functions, pool.map(lambda name: run_function(arguments, layer, name), functions)):
            result = results[function] = parse_output(output)
            if layer == "flip9":
                judge_skips(function, result, excused)
            if arguments.show:
                print(output)
            print(f"{layer:8}{function:52}{result.verdict:10}{result.checks:7} checks {result.failures:5} failed "
                  f"{result.skips:3} skipped", flush=True)
    return results


def run_again(arguments: argparse.Namespace, results: dict[str, Result], known: dict[str, str],
              excused: dict[str, str]) -> None:
    """The tests of window messages race with the X server, so a new failure gets a second run, alone. So does a
    function that Wine never began."""
    for function, result in results.items():
        raced = result.verdict == "failed" and function not in known and not function.startswith("visual/")
        if raced or result.silent:
            print(f"conformance: running {function} again", file=sys.stderr)
            results[function] = run_layer(arguments, "flip9", [function], excused)[function]


def describe_share(results: list[Result]) -> str:
    clean = sum(result.verdict == "clean" for result in results)
    return f"{clean} ({clean / len(results):.1%})"


def print_table(functions: list[str], layers: dict[str, dict[str, Result]]) -> None:
    """In Markdown, as docs/compatibility.md has it."""
    files = {file: [name for name in functions if name.startswith(f"{file}/")]
             for file in dict.fromkeys(function.split("/")[0] for function in functions)}
    rows = [["Clean functions", "Of", *layers], ["---"] * (2 + len(layers))]
    for title, names in {**files, "All": functions}.items():
        shares = [describe_share([results[name] for name in names]) for results in layers.values()]
        rows.append([title, str(len(names)), *shares])
    verdicts = [Counter(result.verdict for result in results.values()) for results in layers.values()]
    for verdict in ("failed", "skipped", "crashed", "timed out"):
        rows.append([verdict.capitalize(), "", *(str(counts[verdict]) for counts in verdicts)])
    print("", *(f"| {' | '.join(row)} |" for row in rows), sep="\n")


def main() -> int:
    arguments = parse_arguments()
    names = [layer for layer in LAYERS if layer in arguments.words or "all" in arguments.words] or ["flip9"]
    every_function = (arguments.tests / "functions.txt").read_text().split()
    functions = choose_functions(every_function, [word for word in arguments.words if word not in (*LAYERS, "all")])
    functions = functions[arguments.part]
    if not functions:
        raise SystemExit("conformance: that part has no function")
    known, excused = (read_list(HERE / name, arguments.rig) for name in ("failures.txt", "skips.txt"))

    layers = {name: run_layer(arguments, name, functions, excused) for name in names}
    run_again(arguments, layers.get("flip9", {}), known, excused)
    print_table(functions, layers)
    ours = layers.pop("flip9", None)
    if ours is None:
        return 0

    faults = [f"{key} is listed, but is no test function" for key in (*known, *excused)
              if key.split(":")[0] not in every_function]
    faults += find_failure_faults(ours, known) + find_skip_faults(ours, layers, excused)
    for fault in faults:
        print(f"conformance: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
