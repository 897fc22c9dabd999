"""Runs clang-tidy on every C and C++ source of a configured build: tidy.py BUILD [FILE ...]"""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from interface import ROOT


def complaints(build: str, source: str) -> str:
    done = subprocess.run(["clang-tidy", "--quiet", "-p", build, source],
                          capture_output=True, text=True)
    return done.stdout + done.stderr if done.returncode != 0 else ""


def main() -> int:
    build = sys.argv[1]
    commands = json.loads(Path(build, "compile_commands.json").read_text())
    compiled = {Path(command["directory"], command["file"]).resolve() for command in commands}
    sources = sys.argv[2:] or sorted(
        str(path) for path in compiled
        if path.suffix in (".c", ".cpp") and not path.is_relative_to(ROOT / build))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = [text for text in pool.map(lambda s: complaints(build, s), sources) if text]
    print(*found, f"clang-tidy: {len(sources) - len(found)} of {len(sources)} files are clean.",
          sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
