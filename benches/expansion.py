#!/usr/bin/env python3
"""Times `dual_pcf!` on an invocation of 200 lines, inside rustc, with the macro built unoptimised.

rustc is stopped after expansion (`--emit=dep-info`). The figure is the difference between a file
with many invocations and one with none, divided by their number; each time is the least processor
time of several runs.
"""

import json
import resource
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INVOCATIONS, RUNS = 10, 7

FIVE_LINES = """
let curve{i} = |a, t| a * sin(pi * t) + {i}.5 * t^2;
let cost{i} = |f: real -> dual| int(|t| abs(f(t) - curve{i}(2, t)));
let rec power{i} = |n, x| if n == 0 {{ 1 }} else {{ x * power{i}(n - 1, x) }};
let (low{i}, high{i}) = (inf(curve{i}(1)), sup(curve{i}(1)));
let total = total + L(cost{i}, cos, power{i}(3)) / (high{i} - low{i});"""


def library() -> Path:
    command = ["cargo", "build", "--quiet", "--package=dualpcf", "--message-format=json"]
    output = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout
    messages = map(json.loads, output.splitlines())
    built = next(m for m in messages if m["reason"] == "compiler-artifact" and m["target"]["name"] == "dualpcf")
    return Path(built["filenames"][0])


def seconds(invocations: int, rlib: Path) -> float:
    program = "let total = 0;" + "".join(FIVE_LINES.format(i=i) for i in range(40)) + " total"
    with tempfile.TemporaryDirectory() as scratch:
        body = f"dualpcf::dual_pcf! {{ {program} }};\n" * invocations
        Path(scratch, "main.rs").write_text(f"use dualpcf as _;\nfn main() {{ {body} }}")
        command = ["rustc", "--edition=2024", "--emit=dep-info", f"--extern=dualpcf={rlib}", f"-L{rlib.parent}/deps", "main.rs"]
        times = []
        for _ in range(RUNS):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            subprocess.run(command, cwd=scratch, check=True)
            times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(times)


if __name__ == "__main__":
    dualpcf = library()
    each = (seconds(INVOCATIONS, dualpcf) - seconds(0, dualpcf)) / INVOCATIONS
    print(f"an invocation of 200 lines expands in {each * 1e3:.1f} ms")
