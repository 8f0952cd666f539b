"""`inversion-lab class-set LINK COUNT FOLDER`."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from inversion import InversionError

from . import files, link

MOST_STUDENTS = 1000


def _count(text: str) -> int:
    with suppress(ValueError):
        if 1 <= int(text) <= MOST_STUDENTS:
            return int(text)
    raise argparse.ArgumentTypeError(f"give a whole number of students from 1 to {MOST_STUDENTS}, not {text!r}")


def _write(folder: Path, contents: Iterable[tuple[str, bytes]]) -> None:
    """Half a set has no key, so after a failure the files that were written here are removed."""
    written = []
    (folder / "students").mkdir(parents=True)
    try:
        for name, content in contents:
            with open(folder / name, "xb") as file:
                written.append(folder / name)
                file.write(content)
    except BaseException:
        with suppress(OSError):
            for path in written:
                path.unlink()
            (folder / "students").rmdir()
        raise


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(
        "inversion-lab class-set",
        description="Write a data file for each student, with its own truth and noise, and a key for the teacher.",
    )
    parser.add_argument("link", help="the address of a synthetic case in the app, in quotes; it is not visited")
    parser.add_argument("count", type=_count, help="the number of students")
    parser.add_argument("folder", type=Path, nargs="?", default="class-set", help="a new or empty folder (class-set)")
    asked = parser.parse_args(arguments)
    folder: Path = asked.folder
    try:
        experiment = link.read(asked.link)
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            sys.exit(f"{folder} exists and is not an empty folder. Nothing was written: name another.")
        _write(folder, files.files(experiment, asked.link, asked.count))
    except InversionError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{folder} cannot be written: {error.strerror}.")
    data, parameters = experiment.usual.G.shape
    print(f"Students: {asked.count}. Data: {data}. Parameters: {parameters}. Page: {experiment.page}.")
    if experiment.usual.sigma is None:
        print("The link has no noise, so these data are exact.")
    print(f"Hand out the files in {folder / 'students'}. Keep {folder / 'key.npz'} and key.mat: they cannot be remade.")
