#!/usr/bin/env python3
"""Diagnoses plants that nobody tuned for, each within the budget of a save, and prints a table.

Names and lines are shuffled. The generators are in the folder `plants` of TINALENS_NETS, and in `kinds.py`.
"""
import argparse
import importlib
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
ROOT = Path(__file__).resolve().parents[2]
PLANTS = Path(os.environ.get("TINALENS_NETS") or sys.exit("Set TINALENS_NETS to the folder of nets.")) / "plants"
sys.path.append(str(PLANTS))
mixed, published, kinds = map(importlib.import_module, ("mixed", "published", "kinds"))

SIZES = (6, 12, 24)
PUBLISHED = {"wodes_one": 50, "tracks_barrier": 50, "crossing": 50, "fischer_blind": 50,
             "factory_vehicle": 20, "factory_robot": 20, "csma": 20, "fire_alarm": 20}
ROWS = ("plain", "open", "fine", "kinds", "sorter", *PUBLISHED, "trains")
HIDES = "hides"


@dataclass
class Plant:
    name: str
    text: str
    # A delay, "unbounded" or HIDES, where it is known.
    expected: object = None
    suffix: str = ".net"


@dataclass
class Result:
    plant: Plant
    seconds: float
    faults: list[dict[str, Any]]

    def has_verdict(self) -> bool:
        return all(fault["verdict"] != "inconclusive" for fault in self.faults)

    def is_exact(self) -> bool:
        return self.has_verdict() and all(answer(fault) is not None for fault in self.faults)

    def methods(self) -> list[str]:
        return sorted({name for fault in self.faults for name in fault["decidedBy"]})


def answer(fault: dict[str, Any]) -> object:
    if fault["verdict"] == "not-diagnosable":
        return HIDES
    return "never" if "never fires" in fault["message"] else fault["delay"]


def shuffled(text: str, seed: str) -> str:
    """The same net with other names for its places and transitions, and its lines in another order."""
    source, lines = random.Random(seed), text.splitlines()
    body = [line.split() for line in lines if line.startswith(("pl ", "tr ", "pr "))]
    numbers: dict[str, int] = {}
    pool = source.sample(range(10**6), sum(map(len, body)))

    def rename(match: re.Match[str]) -> str:
        return f"n{numbers.setdefault(match[0], pool[len(numbers)])}"

    def disguised(words: list[str]) -> str:
        renamed = (word if before == ":" else re.sub(r"^[a-z]\w*", rename, word) for before, word in zip(words, words[1:]))
        return " ".join([words[0], *renamed])

    source.shuffle(body)
    return "\n".join([line for line in lines if line.startswith("#@")] + [disguised(words) for words in body]) + "\n"


def plants(row: str, first_seed: int, every_size: bool) -> Iterator[Plant]:
    def sizes(largest: int) -> list[int]:
        return [n for n in range(2, largest + 1) if every_size or n in (3, 4, 7, 10, 20, 35, 50)]

    if row in PUBLISHED:
        for n in sizes(PUBLISHED[row]):
            yield Plant(f"{row} {n}", published.text(row, n), published.answer(row, n) or HIDES)
    elif row == "sorter":
        yield Plant(row, (PLANTS / "sorter.net").read_text())
    elif row == "trains":
        for n in sizes(20):
            script = "#@ fault stuck\nload train.net\n" + "dup\n" * (n - 1) + f"merge {n}\nload gate.net\nintersect\n"
            yield Plant(f"{row} {n}", script, suffix=".tpn")
    else:
        names = list(kinds.KINDS) if row == "kinds" else [name for name in mixed.KINDS if name not in kinds.KINDS]
        mixed.KINDS.update(kinds.KINDS)
        seeds, style = range(first_seed, first_seed + (8 if row == "plain" else 4)), row if row in mixed.STYLES else None
        for name, size, seed in ((name, size, seed) for name in names for size in SIZES for seed in seeds):
            yield Plant(f"{name} {size} {seed}", mixed.text(name, size, seed, style))


def diagnose(binary: str, folder: Path, plant: Plant, flags: list[str]) -> tuple[Result, list[str]]:
    """The result, and the names of all methods."""
    file = folder / f"plant{plant.suffix}"
    file.write_text(shuffled(plant.text, plant.name) if plant.suffix == ".net" else plant.text)
    command = [binary, "diagnose", str(file), "--timeout", "10", "--max-memory", "1024", "--format", "json", "--explain"]
    start = time.monotonic()
    printed = subprocess.run(command + flags, capture_output=True, text=True, check=False).stdout
    result = Result(plant, time.monotonic() - start, json.loads(printed)["faults"])
    if result.is_exact() and plant.expected not in (None, answer(result.faults[0])):
        sys.exit(f"{plant.name}: the answer is {answer(result.faults[0])}, and not {plant.expected}")
    return result, [attempt["method"] for attempt in result.faults[0]["methods"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; all by default")
    parser.add_argument("--binary", default=os.environ.get("TINALENS_SERVER", str(ROOT / "target/release/tinalens")))
    parser.add_argument("--seed", type=int, default=0, help="the first seed of the drawn plants")
    parser.add_argument("--every-size", action="store_true", help="of the published plants")
    parser.add_argument("--alone", action="store_true", help="also diagnose each plant without each method that decided it")
    options = parser.parse_args()
    needed: Counter[str] = Counter()
    open_plants: list[str] = []
    print("| Plants | Verdicts | Exact | Verdicts within 1 s | Slowest exact | Decided by |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in ("train.net", "gate.net"):
            (folder / part).write_text((ROOT / "samples/parts" / part).read_text())
        for row in options.rows or ROWS:
            results = []
            for plant in plants(row, options.seed, options.every_size):
                result, methods = diagnose(options.binary, folder, plant, [])
                results.append(result)
                print(row, plant.name, [answer(fault) for fault in result.faults], f"{result.seconds:.2f} s", *result.methods(), file=sys.stderr)
                if not result.is_exact():
                    open_plants.append(f"{row}: {plant.name}" + (" (has a verdict)" if result.has_verdict() else ""))
                for method in result.methods() if options.alone and result.has_verdict() else []:
                    without, _ = diagnose(options.binary, folder, plant, ["--methods", ",".join(m for m in methods if m != method)])
                    needed[method] += (without.has_verdict(), without.is_exact()) < (True, result.is_exact())
            decided = [result for result in results if result.has_verdict()]
            exact = [result.seconds for result in results if result.is_exact()]
            by = Counter(" with ".join(result.methods()) for result in decided)
            print(f"| `{row}` | {len(decided)} of {len(results)} | {len(exact)} | {sum(result.seconds <= 1 for result in decided)} "
                  f"| {max(exact, default=0):.1f} s | {'; '.join(f'{name} {count}' for name, count in by.most_common())} |", flush=True)
    if options.alone:
        print("\n| Method | Plants that lose their verdict or their exact delay without it |\n|---|---|")
        print("\n".join(f"| `{method}` | {count} |" for method, count in sorted(needed.items())))
    print("\nNot exact:", "; ".join(open_plants) or "none")


if __name__ == "__main__":
    main()
