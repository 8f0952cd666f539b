"""The program that `process.run` starts: the file comes on standard input, and the answer goes to standard output.

Neither it nor the parsers import `inversion`, which would take ten times as long as most files do.
"""

import importlib
import json
import sys
from contextlib import suppress


def main() -> None:
    job = json.loads(sys.argv[1])
    parser, memory, limits = job.pop("parser"), job.pop("memory"), job.pop("limits")
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # a tighter limit is already in force
            resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))

    def check(limit: str, amount: int) -> None:
        if amount > limits[limit]:
            sys.exit(f"limit {limit} {amount}")

    importlib.import_module(parser).parse(sys.stdin.buffer.read(), sys.stdout.buffer, check, **job)


if __name__ == "__main__":
    main()
