"""Fails when anything that a release promised has changed or gone.

    check_abi.py LIBRARY            compare the headers and the library with every baseline
    check_abi.py LIBRARY --record   print the baseline of a new release
"""

import argparse
import subprocess
import sys
from pathlib import Path

import interface

BASELINES = interface.ROOT / "tests/abi"


def promises(library: Path) -> list[str]:
    lines = []
    for header in [interface.HEADER, *sorted(interface.ROOT.glob("bindings/*/include/talweg/*.h"))]:
        lines += [f"constant {name} = {v}" for name, v in interface.constants(header).items()]
        lines += [f"callback {name}: {v}" for name, v in interface.callbacks(header).items()]
        lines += [f"function {name}: {v}" for name, v in interface.functions(header).items()]
    for number, option in enumerate(interface.options(library)):
        lines.append(f"option {option.name} = {number}: {option.type}")
        lines += [f"choice {option.name}={name} = {k}" for k, name in enumerate(option.choices)]
    return lines


def export_faults(library: Path) -> list[str]:
    command = ["nm", "--dynamic", "--defined-only", "--format=just-symbols", str(library)]
    exported = set(subprocess.check_output(command, text=True).split())
    declared = set(interface.functions(interface.HEADER))
    return ([f"declared, but not exported: {name}" for name in sorted(declared - exported)]
            + [f"exported, but not declared: {name}" for name in sorted(exported - declared)])


def naming_faults(library: Path) -> list[str]:
    """Each choice has the constant that the header says it has."""
    constants = interface.constants(interface.HEADER)
    faults = []
    for option in interface.options(library):
        prefix = "TALWEG_" + option.name.removeprefix("inner_")
        faults += [f"no constant for {option.name}={name}"
                   for value, name in enumerate(option.choices)
                   if constants.get(f"{prefix}_{name}".upper()) != value]
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("--record", action="store_true")
    arguments = parser.parse_args()
    library = arguments.library.resolve()
    current = promises(library)
    if arguments.record:
        print(*current, sep="\n")
        return 0
    baselines = sorted(BASELINES.glob("*.txt"))
    faults = export_faults(library) + naming_faults(library) if baselines else ["no baseline"]
    for baseline in baselines:
        faults += [f"changed or gone since {baseline.stem}: {line}"
                   for line in baseline.read_text().splitlines() if line not in current]
    print(*faults or [f"The ABI keeps all that {len(baselines)} release(s) promised."], sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
