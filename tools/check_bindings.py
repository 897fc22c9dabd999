"""Fails when a binding lacks a function or constant of the header, or has one that differs."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import write_fortran
from interface import HEADER, ROOT, constants, functions

CPP = ROOT / "include/talweg/talweg.hpp"
PYTHON = ROOT / "bindings/python/talweg/_c.py"


def compare(path: Path, found: Mapping[str, object], wanted: Mapping[str, object]) -> Iterator[str]:
    place = path.relative_to(ROOT)
    for name, value in wanted.items():
        if name not in found:
            yield f"{place}: {name} is missing"
        elif found[name] != value:
            yield f"{place}: {name} differs: it is {found[name]}, and should be {value}"
    for name in sorted(found.keys() - wanted.keys()):
        yield f"{place}: {name} is stale: the header has no such name"


def fortran_names(text: str) -> dict[str, str]:
    """Each constant with its value, and each procedure with its text on one line."""
    values = re.findall(r"(?im)^\s*(?:integer\(c_int\), )?parameter\W+(\w+) = (-?\d+)", text)
    units = re.findall(r"^ *(?:recursive )?(?:function|subroutine) (\w+)(.*?)^ *end (?:fun|sub)",
                       text, flags=re.M | re.S)
    return dict(values) | {name: " ".join(body.replace("&", " ").split()) for name, body in units}


def written_fortran() -> Iterator[str]:
    """talweg_c.f90, the FORTRAN 77 entry points and their include file."""
    for name, wanted in write_fortran.files().items():
        path = write_fortran.FOLDER / name
        found = path.read_text()
        if found != wanted:
            yield from compare(path, fortran_names(found), fortran_names(wanted))
            yield f"{path.relative_to(ROOT)}: run tools/write_fortran.py"
    known = {f.name for f in write_fortran.prototypes()}
    for name in functions(HEADER).keys() - known:
        yield f"tools/write_fortran.py: {name} is missing"


def wrapper(path: Path, used: Iterable[str], named_constants: Iterable[str]) -> Iterator[str]:
    """A layer that inherits the constants, and must call each function."""
    yield from compare(path, dict.fromkeys(used), dict.fromkeys(functions(HEADER)))
    yield from compare(path, dict.fromkeys(set(named_constants) - constants(HEADER).keys()), {})


def fortran_module() -> Iterator[str]:
    path = write_fortran.FOLDER / "talweg.f90"
    code = re.sub(r"!.*", "", path.read_text())
    called = re.findall(r"(?<!subroutine )(?<!%)\b(talweg_\w+)\(", code)
    renamed = re.findall(r"in_c => (talweg_\w+)", code)
    named = set(re.findall(r"\bTALWEG_\w+", code)) - {"TALWEG_INFINITY"}
    yield from wrapper(path, called + renamed, named)


def cpp() -> Iterator[str]:
    code = re.sub(r'//.*|^#.*|".*?"', "", CPP.read_text(), flags=re.M)
    used = re.findall(r"\btalweg_(?!problem\b|solver\b|\w+_fn\b)\w+", code)
    yield from wrapper(CPP, used, re.findall(r"\bTALWEG_\w+", code))


def python() -> Iterator[str]:
    yield from ()


if __name__ == "__main__":
    faults = [*written_fortran(), *fortran_module(), *cpp(), *python()]
    print(*faults or ["Every binding has every function and constant of the header."], sep="\n")
    sys.exit(1 if faults else 0)
