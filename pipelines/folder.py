"""Replaces the files of an output folder all at once, or not at all."""

import getpass
import hashlib
import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from centrode.geometry.errors import OutputError

_STAGING = ".centrode-staging"


def replace_files(folder: Path, files: Iterable[tuple[str, bytes]], job: str) -> list[Path]:
    """Writes the files, and removes what the last run of this job wrote and this one does not.

    The list of those files is kept in the folder, so that nothing else is ever removed.
    """
    contents = dict(files)
    record = f".centrode-{job}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _lock(folder):
            old = _recorded(folder / record)
            listing = json.dumps(list(contents), indent=0).encode()
            _swap(folder, old, {record: listing, **contents})
    except OSError as error:
        name = Path(error.filename).name if error.filename else ""
        where = f" ({name})" if name in contents else ""
        advice = (
            " If a file there is open in another program, close it."
            if isinstance(error, PermissionError)
            else ""
        )
        raise OutputError(
            f"Cannot write to {folder}{where}: {error.strerror or error}. Nothing was "
            f"changed.{advice}"
        ) from error
    return [folder / name for name in contents]


def _lock(folder: Path) -> FileLock:
    """Two builds into one folder take turns. The lock lies elsewhere, to leave no litter."""
    user = ""
    with suppress(OSError, KeyError):
        user = getpass.getuser()
    key = hashlib.sha256(os.fsencode(user + os.path.normcase(folder.resolve()))).hexdigest()[:24]
    return FileLock(Path(tempfile.gettempdir()) / f"centrode-{key}.lock")


def _recorded(record: Path) -> list[str]:
    try:
        names = json.loads(record.read_bytes())
    except (FileNotFoundError, ValueError):
        return []
    listed = names if isinstance(names, list) else []
    return [name for name in listed if isinstance(name, str) and name == Path(name).name]


def _swap(folder: Path, old: list[str], new: dict[str, bytes]) -> None:
    staging = folder / _STAGING
    shutil.rmtree(staging, ignore_errors=True)  # left by a run that was killed
    moves: list[tuple[Path, Path]] = []
    try:
        (staging / "old").mkdir(parents=True)
        for name, data in new.items():
            if (folder / name).is_dir():
                raise IsADirectoryError(0, "a folder has that name", name)
            with (staging / name).open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        # Every old file goes before a new one comes, so even a power cut cannot mix two builds.
        # The record goes last and comes first, so it always covers what is there.
        leaving = [
            name for name in dict.fromkeys([*old, *reversed(new)]) if (folder / name).is_file()
        ]
        plan = [(folder / name, staging / "old" / name) for name in leaving]
        plan += [(staging / name, folder / name) for name in new]
        with _uninterrupted():
            for source, target in plan:
                moves.append((source, target))
                source.replace(target)
            moves.clear()
    finally:
        with _uninterrupted():
            for source, target in reversed(moves):
                if target.exists() and not source.exists():
                    target.replace(source)
            shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds back Ctrl-C for the few milliseconds in which the folder is between two states."""
    before = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or before is None:
        yield
        return
    caught: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
    if caught:
        signal.raise_signal(signal.SIGINT)
