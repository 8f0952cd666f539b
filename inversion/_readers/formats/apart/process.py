"""Runs one of the parsers of this folder on a file, with a limit on its memory and its time."""

import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from ...._errors import InversionError
from ...limits import Limits, damaged

BASE_MEMORY = 400 * 2**20
BASE_SECONDS = 20


def run(parser: str, name: str, content: bytes, limits: Limits, memory: float, **request: str | int | None) -> bytes:
    """What the `parser` writes for this content, in the format called `name`. It may take `memory` more bytes."""
    job = json.dumps({"parser": parser, "memory": int(BASE_MEMORY + memory), "limits": asdict(limits), **request})
    command = [sys.executable, str(Path(__file__).with_name("start.py")), job]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    try:
        seconds = BASE_SECONDS + len(content) / 2**18
        done = subprocess.run(command, input=content, capture_output=True, timeout=seconds, env=environment)
    except subprocess.TimeoutExpired as error:
        raise InversionError(
            "Reading this {format} file took too long, so it is probably damaged. Save it again.",
            kind="damaged",
            format=name,
        ) from error
    except OSError as error:
        raise InversionError(
            "The reader of {format} files could not be started ({cause}). Save the data as CSV.",
            kind="cannot_open",
            format=name,
            cause=str(error),
        ) from error
    if not done.returncode:
        return done.stdout
    complaint = done.stderr.decode("utf-8", "replace").strip()
    last_line = complaint.rpartition("\n")[2]
    if last_line.startswith("limit "):
        _, limit, amount = last_line.split()
        limits.check(limit, int(amount))
    if "memory allocation" in complaint or "MemoryError" in complaint:
        raise InversionError(
            "This {format} file needs far more memory than its size suggests. "
            "Delete any stray cells far from the table, or save the data as CSV.",
            kind="too_large",
            format=name,
        )
    if "PasswordError" in complaint:
        raise InversionError("The workbook is protected by a password. Save it without one.", kind="password")
    with damaged(name):
        raise ValueError(last_line.partition(": ")[2] or "its reader stopped")
