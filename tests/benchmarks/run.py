"""Run the benchmarks, or those named, and print a Markdown table."""

import argparse
import importlib
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path += [str(TESTS), str(TESTS.parent / "book" / "_tools")]  # as pyproject.toml does for pytest

if __name__ == "__main__":
    modules = map(importlib.import_module, ["library", "recordings", "site_costs"])
    benchmarks = {function.__name__: function for m in modules for function in m.BENCHMARKS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(benchmarks))
    names = parser.parse_args().names or list(benchmarks)
    if unknown := set(names) - set(benchmarks):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    print("| Work | Found | Target | |\n|---|---|---|---|")
    for name in names:
        benchmarks[name]()
