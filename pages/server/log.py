"""The server's log. A message of an error may quote a visitor's data, so only its kind and its place are written."""

import logging
import traceback

from inversion import InversionError

logger = logging.getLogger("inversion_lab")
if not logger.handlers:
    _handler = logging.StreamHandler()
    _handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s inversion_lab: %(message)s"))
    logger.addHandler(_handler)
    logger.setLevel(logging.INFO)

IN_WORKER = "frames_in_worker"
"""The attribute under which an error from a worker carries its `frames`."""


def frames(error: BaseException) -> str:
    stack = traceback.extract_tb(error.__traceback__)
    own = "".join(f"\n  {frame.filename}:{frame.lineno} in {frame.name}" for frame in stack)
    return own + str(getattr(error, IN_WORKER, ""))


def refusal(error: InversionError, place: str) -> None:
    logger.info("refused at %s: %s", place, error.kind or "unnamed")


def failure(error: BaseException, place: str) -> None:
    logger.error("%s at %s%s", type(error).__name__, place, frames(error))
