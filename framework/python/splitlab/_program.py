"""Finds the program `splitlab`, runs it, and turns its messages into warnings and exceptions."""

import codecs
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, TypeAlias

from ._errors import Error, InputError, ProgramNotFound, SplitlabWarning

FilePath: TypeAlias = str | os.PathLike[str]
PluginPath: TypeAlias = FilePath | Iterable[FilePath]

_BAD_INPUT = 2
_ERROR_PREFIX = "splitlab: "
_WARNING = re.compile("(?:splitlab: )?warning: (.*)")

inside_worker = False
"""True inside a worker, where `call` refuses: a plugin that ran the program on import would start endless workers."""


def find_program() -> Path:
    """Finds `SPLITLAB_PROGRAM`, or else the program built or installed with this package, or else that on the PATH."""
    if named := os.environ.get("SPLITLAB_PROGRAM"):
        if found := shutil.which(named):
            return Path(found).absolute()
        raise ProgramNotFound(f"SPLITLAB_PROGRAM is '{named}', which is not a program")
    home = Path(__file__).absolute().parent.parent
    layouts = {"framework/python": "../../build", "python": "..", "lib/python3/dist-packages": "../../.."}
    beside = [os.path.normpath(home / prefix / "bin/splitlab") for end, prefix in layouts.items() if home.match(end)]
    for candidate in [*beside, "splitlab"]:
        if found := shutil.which(candidate):
            return Path(found).absolute()
    raise ProgramNotFound(
        "cannot find the program `splitlab`, which this package runs: build or install it, then put its folder on "
        "the PATH or name it in SPLITLAB_PROGRAM, as in SPLITLAB_PROGRAM=/path/to/build/bin/splitlab")


def options(**values: object) -> list[str]:
    """Writes `max_iterations=5` as `--max-iterations=5`. True gives a bare flag, and None and False give nothing."""
    words = []
    for key, value in values.items():
        if value is not None and value is not False:
            text = os.fspath(value) if isinstance(value, os.PathLike) else value
            words.append("--" + key.replace("_", "-") + ("" if value is True else f"={text}"))
    return words


def plugin_options(path: PluginPath) -> list[str]:
    places = [path] if isinstance(path, (str, os.PathLike)) else path
    return [word for place in places for word in options(plugin_path=place)]


def _lines(process: "subprocess.Popen[bytes]", pipe: IO[bytes]) -> Iterator[str]:
    """Yields the pipe's lines until the program ends, even if a plugin's child process keeps the pipe open."""
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    rest = ""
    # Unlike `select.select`, `poll` accepts file descriptors above 1,023.
    waiting = select.poll()
    waiting.register(pipe, select.POLLIN)
    while True:
        has_ended = process.poll() is not None
        if waiting.poll(0 if has_ended else 200):
            if not (piece := os.read(pipe.fileno(), 1 << 16)):
                break
            *whole, rest = (rest + decoder.decode(piece)).split("\n")
            yield from whole
        elif has_ended:
            break
    if rest:
        yield rest


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """Ends the program, by force if it takes over five seconds. Its workers end with it."""
    process.terminate()
    try:
        process.wait(5)
    finally:
        process.kill()
        process.wait()


def _warn_caller(message: str) -> None:
    inside = [frame.f_globals.get("__package__") == __package__ for frame, _ in traceback.walk_stack(sys._getframe())]
    warnings.warn(message, SplitlabWarning, stacklevel=[*inside, False].index(False) + 1)


def call(words: Sequence[str], stdin: str = "", reword: Callable[[str], str] = str) -> str:
    """Runs the program and returns its output. Its warnings become Python's, and its other messages go to stderr.

    `reword` puts a warning or an error into the caller's terms, as by replacing the name of a temporary file.
    """
    if inside_worker:
        raise Error('a plugin cannot run splitlab; put the script\'s part under `if __name__ == "__main__":`')
    command = [str(find_program()), *words]
    error_lines: list[str] = []
    recent_lines: list[str] = []
    warning_lines: list[str] = []
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output:
        given.write(stdin.encode())
        given.seek(0)
        with subprocess.Popen(command, stdin=given, stdout=output, stderr=subprocess.PIPE,
                              env={"SPLITLAB_PYTHON": sys.executable, **os.environ}) as process:
            assert process.stderr is not None
            try:
                for line in _lines(process, process.stderr):
                    if match := _WARNING.match(line):
                        warning_lines.append(match[1])
                    elif error_lines or line.startswith(_ERROR_PREFIX):
                        error_lines.append(line.removeprefix(_ERROR_PREFIX))
                    else:
                        recent_lines = [*recent_lines[-9:], line]
                        print(line, file=sys.stderr)
                code = process.wait()
            except BaseException:
                _stop(process)
                raise
        output.seek(0)
        text = output.read().decode(errors="replace")
    for warning in warning_lines:
        _warn_caller(reword(warning))
    message = reword("\n".join(error_lines or recent_lines))
    if code == _BAD_INPUT:
        raise InputError(message)
    if code in (-signal.SIGINT, 128 + signal.SIGINT):
        raise KeyboardInterrupt
    if code != 0 and not (code == 1 and text):
        raise Error(f"splitlab ended with {f'signal {-code}' if code < 0 else f'exit code {code}'}: {message}")
    return text
