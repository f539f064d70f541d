"""Runs popscope and its peers on the same work, one after the other, and prints the ratios.

    pip install nengo brian2 brainpy minisom 'numpy<2.4' scipy scikit-learn    # Brian 2.9 does not start with a later NumPy
    python3 benches/compare.py [PEER ...]

Each module in peers/ has a function `comparisons(ours)`. It yields a tuple for each comparison:
(the work, the peer's name, our seconds, the peer's seconds, the ratio that we aim for).
`ours(name)` runs the Criterion benchmark with that full name and gives its median time in seconds.
It uses one thread, unless `threads` says more.
"""

import importlib
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

BENCHES = Path(__file__).resolve().parent


def ours(name, threads=1):
    with tempfile.TemporaryDirectory() as results:
        command = ["cargo", "bench", "--quiet", "--bench", "speed", "--", "--exact", name]
        environment = {**os.environ, "CRITERION_HOME": results, "RAYON_NUM_THREADS": str(threads)}
        subprocess.run(command, cwd=BENCHES.parent, env=environment, stdout=subprocess.DEVNULL, check=True)
        estimates = list(Path(results).rglob("new/estimates.json"))
        if len(estimates) != 1:
            sys.exit(f"there is no benchmark named {name}")
        return json.loads(estimates[0].read_text())["median"]["point_estimate"] * 1e-9


def main():
    available = sorted(path.stem for path in (BENCHES / "peers").glob("*.py"))
    chosen = sys.argv[1:] or available
    if unknown := set(chosen) - set(available):
        sys.exit(f"unknown peer {', '.join(unknown)}. Allowed: {', '.join(available)}")
    print(f"{'work':<58}{'peer':<16}{'popscope':>12}{'peer':>12}{'ratio':>8}{'aim':>6}")
    missed = False
    for module in chosen:
        for work, peer, our_time, peer_time, aim in importlib.import_module(f"peers.{module}").comparisons(ours):
            ratio = peer_time / our_time
            missed |= ratio < aim
            note = "  missed" if ratio < aim else ""
            print(f"{work:<58}{peer:<16}{our_time:>10.3g} s{peer_time:>10.3g} s{ratio:>8.1f}{aim:>6g}{note}", flush=True)
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
