"""vl-convert, which needs no browser and no network, in a process of its own.

There it holds no memory once it is done, and cannot take the server with it if it aborts.
"""

import json
import re
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from inversion import InversionError

from .plots import Spec

LONGEST_RUN = 120
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

GIVE_WAY = """
import os
if hasattr(os, "nice"):
    os.nice(10)
"""
TO_SVG = """
import json, sys, vl_convert
specs = json.load(sys.stdin)
json.dump([vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]) for spec in specs], sys.stdout)
"""
TO_PNG = """
import json, sys, vl_convert
sys.stdout.buffer.write(vl_convert.svg_to_png(**json.load(sys.stdin)))
"""


def printable(value: Any) -> Any:
    """Text, or JSON that holds some, without the control characters that SVG forbids."""
    if isinstance(value, str):
        return NOT_IN_XML.sub("", value)
    if isinstance(value, dict):
        return {key: printable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [printable(item) for item in value]
    return value


def _run(program: str, given: object) -> bytes:
    """`given` travels as JSON on the standard input, and never becomes code."""
    command = [sys.executable, "-P", "-c", GIVE_WAY + program]
    try:
        done = subprocess.run(command, input=json.dumps(given).encode(), capture_output=True, timeout=LONGEST_RUN)
    except subprocess.TimeoutExpired:
        raise InversionError("Drawing this figure took too long.", kind="slow_figure") from None
    if done.returncode:
        reason = done.stderr.decode(errors="replace")[-500:]
        raise InversionError("vl-convert could not draw this figure: {reason}", kind="no_figure", reason=reason)
    return done.stdout


def to_svg(specs: Sequence[Spec]) -> list[str]:
    pictures: list[str] = json.loads(_run(TO_SVG, printable(specs)))
    return pictures


def to_png(svg: str, scale: float) -> bytes:
    return _run(TO_PNG, {"svg": svg, "scale": scale})
