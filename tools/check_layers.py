"""Fails when an include points up the layers of docs/architecture.md."""

import re
import sys

from interface import ROOT

LAYERS = ["capi", "solve", "methods", "steps", "model", "linalg", "support"]


def faults() -> list[str]:
    found = []
    for folder in ("src", "capi", "bindings"):
        for path in sorted((ROOT / folder).rglob("*.[ch]*")):
            if path.suffix not in (".c", ".h", ".cpp", ".hpp"):
                continue
            parts = path.relative_to(ROOT).parts
            # Bindings see the public header alone.
            own = parts[folder == "src"]
            allowed = LAYERS[LAYERS.index(own):] if own in LAYERS else []
            for target in re.findall(r'^#include ["<](\w+)/', path.read_text(), flags=re.M):
                if target in LAYERS and target not in allowed:
                    found.append(f"{path.relative_to(ROOT)} includes from {target}/")
    return found


if __name__ == "__main__":
    print(*faults() or ["Includes point down the layers only."], sep="\n")
    sys.exit(1 if faults() else 0)
