"""Writes `--output` so that neither the result nor the older file is lost, whatever happens to the disk."""

import contextlib
import errno
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NoReturn

from app.cli.display import fail
from app.cli.signals import signals_held

_NOT_REPLACEABLE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)
"""A file may be writable in a folder that is not, or be mounted into a container on its own."""


def format_of(output: Path) -> str:
    return output.suffix.lower().removeprefix(".") or "json"


def check_output(output: Path | None, formats: Collection[str], *inputs: Path | None) -> None:
    """Before the search, so that a slip in the name or a full disk does not cost its time."""
    if output is None:
        return
    if format_of(output) not in formats:
        fail(f"--output: {output} should end in {' or '.join(f'.{name}' for name in formats)}.")
    try:
        target = _target(output)
        if target.is_dir() or not target.parent.is_dir():
            fail(f"--output: {output} should be a file in a folder that exists.")
        for given in filter(None, inputs):
            in_folder = given.is_dir() and output.parent.samefile(given) and format_of(output) == "csv"
            if output.exists() and (in_folder or output.samefile(given)):
                fail(f"--output: {output} is the plan itself, and would be overwritten.")
        _try_place(target)
    except OSError as error:
        fail(f"--output: {output} cannot be written: {error.strerror}.")


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, which must be written to and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _target(output: Path) -> Path:
    """A symbolic link stays, and the file that it names is replaced."""
    with contextlib.suppress(FileNotFoundError, NotADirectoryError):
        output.stat()  # raises for a loop of links, or too long a name
    return output if _is_stream(output) else Path(os.path.realpath(output))


def _try_place(target: Path) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    if _is_stream(target):
        return
    try:
        with signals_held() as interrupted, _draft(target.parent, b"\n"):
            pass
    except OSError as error:
        if not (target.exists() and error.errno in _NOT_REPLACEABLE):
            raise
    if interrupted():
        raise KeyboardInterrupt


def write_output(output: Path, data: bytes) -> None:
    """Write the file whole. Failing that, leave the older one, keep the data elsewhere, and exit with 2."""
    try:
        if _is_stream(target := _target(output)):
            target.write_bytes(data)
        else:
            with signals_held():
                _replace(target, data)
    except BrokenPipeError:
        pass  # the reader has all that it wants
    except OSError as error:
        keep_instead(output, data, format_of(output), f"{output} cannot be written: {error.strerror}.")


def keep_instead(output: Path, data: bytes, suffix: str, *reasons: str) -> NoReturn:
    if kept := keep(data, suffix, output.parent, Path()):
        fail(*reasons, f"The result is kept in {kept}.")
    if suffix == "json":
        with contextlib.suppress(OSError, AttributeError):
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
            fail(*reasons, "No other folder takes it either, so the result was printed on standard output.")
    fail(*reasons, "No other folder takes it either.")


def keep(data: bytes, suffix: str, *preferred: Path) -> Path | None:
    """Write a new file in the first folder that takes it: one of these, the temporary folder, or the home folder."""
    folders = list(preferred)
    with contextlib.suppress(OSError):
        folders.append(Path(tempfile.gettempdir()))
    for folder in [*folders, Path(os.path.expanduser("~"))]:
        with contextlib.suppress(OSError), _draft(folder, data, 0o600) as draft:
            return draft.rename(folder.absolute() / f"result-{secrets.token_hex(4)}.{suffix}")
    return None


@contextlib.contextmanager
def _draft(folder: Path, data: bytes, mode: int = 0o666) -> Iterator[Path]:
    """A hidden file whose data has reached the disk. It is removed unless it has been renamed."""
    path = folder / f".planwell-{secrets.token_hex(8)}.part"
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        yield path
    finally:
        path.unlink(missing_ok=True)


def _replace(target: Path, data: bytes) -> None:
    older = target.stat() if target.exists() else None
    try:
        with _draft(target.parent, data, 0o600 if older else 0o666) as draft:
            if older:
                for owner in (older.st_uid, -1):  # only root may give a file away, but its group can often be kept
                    with contextlib.suppress(OSError):
                        os.chown(draft, owner, older.st_gid)
                with contextlib.suppress(OSError):  # some network shares have no modes
                    shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        if not (older and error.errno in _NOT_REPLACEABLE):
            raise
        _overwrite(target, data)


def _overwrite(target: Path, data: bytes) -> None:
    """Where no draft can take its place. The older bytes are put back if the new ones do not fit."""

    def put(content: bytes) -> None:
        with target.open("r+b") as file:
            file.write(content)
            file.truncate()
            os.fsync(file.fileno())

    older = target.read_bytes()
    try:
        put(data)
    except OSError:
        put(older)
        raise
