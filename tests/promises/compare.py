"""Runs cargo-semver-checks on two descriptions of a crate. `public-api` makes them."""
import json
import re
import subprocess
import sys
from pathlib import Path


def renamed(description: Path, package: str) -> Path:
    """The description with the package's name at its root, since paths are compared whole."""
    crate = json.loads(description.read_text())
    crate["index"][str(crate["root"])]["name"] = package.replace("-", "_")
    copy = description.with_suffix(".renamed")
    copy.write_text(json.dumps(crate))
    return copy


tool, package, baseline, current = sys.argv[1:]
done = subprocess.run(
    [tool, "semver-checks", "--release-type", "minor", "--color", "never",
     "--baseline-rustdoc", renamed(Path(baseline), package), "--current-rustdoc", current],
    capture_output=True, text=True,
)
may_grow = Path(__file__).with_name("growing-enums").read_text().splitlines()
failures = set(re.findall(r"^--- failure (\w+)", done.stdout, re.MULTILINE))
gained = re.findall(r"^  variant (\w+):(\w+) in ", done.stdout, re.MULTILINE)
only_grew = failures == {"enum_variant_added"} and gained and all(
    f"{package} {enum}" in may_grow for enum, _ in gained
)
if done.returncode != 0 and not only_grew:
    sys.exit(f"{done.stdout}{done.stderr}{package} breaks programs written against the release")
cases = ", ".join(sorted(f"{enum}::{case}" for enum, case in gained))
print(f"{package}: compatible" + (f", with the new cases {cases}" if cases else ""))
