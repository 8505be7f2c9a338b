"""Running the program that the wheel installs, and reading what it prints."""

import functools
import json
import os
import subprocess
import sysconfig
import warnings
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any, TypeAlias

PathName: TypeAlias = str | os.PathLike[str]

USAGE = 2
NAME = f"satderby{sysconfig.get_config_var('EXE') or ''}"
# From the caller of `solve` or `read_results`.
CALLER = 3


class ProgramError(RuntimeError):
    """The program satderby could not do its job. The message is its own."""


@functools.cache
def program() -> Path:
    """The one that came with this package, whether or not its folder is on PATH."""
    try:
        listed = [Path(file.locate()) for file in metadata.files("satderby") or [] if file.name == NAME]
    except metadata.PackageNotFoundError:
        listed = []
    # The second is where `pip install --target` puts it.
    for path in [*listed, Path(__file__).parents[1] / "bin" / NAME]:
        if path.is_file():
            return path.resolve()
    raise ProgramError("the program satderby is missing; install the package again")


def flags(options: Mapping[str, object]) -> list[str]:
    """`rank_by="solved"` is --rank-by=solved. True gives a bare flag, None and False none, and a list several."""
    words = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        for value in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
            if value is not None and value is not False:
                words.append(flag if value is True else f"{flag}={value}")
    return words


def existing(path: PathName) -> str:
    """In a form that the program cannot take for a flag or for standard input."""
    os.stat(path)
    name = os.fspath(path)
    return os.path.join(os.curdir, name) if name.startswith("-") else name


def run(arguments: list[str], text: bytes = b"") -> dict[str, Any]:
    """The JSON object that the program prints. What it says beside that becomes warnings, or an error."""
    pipe = subprocess.PIPE
    with subprocess.Popen([program(), *arguments], stdin=pipe, stdout=pipe, stderr=pipe) as process:
        try:
            printed, said = process.communicate(text)
        except BaseException:
            # Unlike a kill, this lets it end the outside solvers that it has started.
            process.terminate()
            process.wait()
            raise
    message = said.decode(errors="replace").strip()
    if process.returncode == USAGE:
        raise ValueError(message.removeprefix("error: "))
    try:
        found: dict[str, Any] = json.loads(printed)
    except ValueError:
        raise ProgramError(message.removeprefix("error: ") or f"satderby ended with {process.returncode}") from None
    for line in message.splitlines():
        warnings.warn(line.removeprefix("warning: "), stacklevel=CALLER)
    return found
