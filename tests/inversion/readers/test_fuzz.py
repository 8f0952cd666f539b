"""Whatever the bytes, a reader returns a result or raises InversionError. INVERSION_FUZZ sets a longer run."""

import os
import random

import pytest

import inversion

from .test_formats import APART, LAS3, MIXED_SITES
from .test_samples import SAMPLES
from .test_surveys import FILES, SGT
from .test_systems import MATRICES, SAVED
from .test_tables import SAME

SEEDS = [
    *(content.encode() if isinstance(content, str) else content for content in SAME.values()),
    *MATRICES.values(),
    *[SGT] * 4,
    *(content[:700] for content in FILES.values()),
    *(path.read_bytes() for path in sorted(SAMPLES.glob("[a-z]*"))),
    LAS3,
    MIXED_SITES,
    (SAVED / "version1_rays.npz").read_bytes(),
    b"t;d\n02/07/2020 10:30 PM;1\n23/07/2020;2\n",
    b"t,d\n2020-07-02T02:00+02:00,1\n3 Aug 2020,2\n2020-08-02,3\n",
]
PIECES = [
    *(bytes([c]) for c in b',;\t \n\r"#%-+.0159eD/[]\0\xff'),
    b"nan",
    b"1e308",
    b"99999999999",
    "−".encode(),
    b"\n\n",
    b"x",
]
RUNS = int(os.environ.get("INVERSION_FUZZ", 500))
READERS = {
    "table": inversion.read_table,
    "survey": lambda content: inversion.read_survey(content).problem(),
    "matrix": inversion.read_matrix,
    "system": lambda content: inversion.read_system(content, d="last column"),
    "typed": lambda content: inversion.parse_matrix(content.decode("latin-1")),
}


def mutate(chance, seeds):
    content = bytearray(chance.choice(seeds))
    for _ in range(chance.choice([1, 1, 2, 4, 12])):
        at, move = chance.randrange(len(content) + 1), chance.random()
        if move < 0.4:
            content[at : at + 1] = chance.choice([chance.randbytes(1), chance.choice(PIECES)])
        elif move < 0.7:
            content[at:at] = chance.choice(PIECES)
        elif move < 0.9:
            del content[at : at + chance.choice([1, 3, 10, 10000])]
        else:
            content[at:at] = chance.choice(SEEDS)[chance.randrange(30) :][:40]
    return bytes(content)


def fuzz(read, contents):
    results, crashes = 0, {}
    for content in contents:
        try:
            results += read(content) is not None
        except inversion.InversionError:
            pass
        except Exception as error:
            crashes.setdefault(repr(error)[:60], content)
    assert results and not crashes, "\n".join(f"{error}: {content[:200]}" for error, content in crashes.items())


@pytest.mark.parametrize("reader", READERS)
def test_only_results_and_inversion_errors(reader):
    chance = random.Random(reader)
    fuzz(READERS[reader], (mutate(chance, SEEDS) for _ in range(RUNS)))


@pytest.mark.parametrize("form", APART)
def test_a_compiled_parser_cannot_take_the_program_with_it(form):
    """Each file starts a process, so there are few. Most keep their length, or no parser would look inside."""
    chance = random.Random(form)

    def flipped():
        content = bytearray(APART[form])
        for _ in range(chance.choice([1, 3, 30])):
            content[chance.randrange(len(content))] = chance.choice([0, 255, chance.randrange(256)])
        return bytes(content)

    damaged = [flipped() if chance.random() < 0.8 else mutate(chance, [APART[form]]) for _ in range(RUNS // 100)]
    fuzz(inversion.read_table, [APART[form], *damaged])
