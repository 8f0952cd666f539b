"""Type annotations as a student should meet them: in a script, they name only what the script has."""

import ast
import re
from collections.abc import Collection, Iterator

ARRAYS = re.compile(r"\b(Array|Indices|Mask)\b")
"""The package's private names for kinds of NumPy array."""


def _annotations(tree: ast.AST) -> Iterator[tuple[ast.expr, bool]]:
    """Each one, and whether it is that of a field or a variable, which cannot do without."""
    for node in ast.walk(tree):
        if isinstance(node, ast.AnnAssign):
            yield node.annotation, True
        elif isinstance(node, ast.arg) and node.annotation:
            yield node.annotation, False
        elif isinstance(node, ast.FunctionDef) and node.returns:
            yield node.returns, False


def _names(annotation: ast.expr) -> list[str]:
    return [node.id for node in ast.walk(annotation) if isinstance(node, ast.Name)]


def simplify(text: str, unknown: Collection[str]) -> tuple[str, list[str]]:
    """Call arrays `np.ndarray`, and drop annotations that use an `unknown` name. Also gives the names still used."""
    code = text.encode()  # the parser counts columns in bytes
    starts = [0, *(newline.end() for newline in re.finditer(b"\n", code))]
    found = sorted(_annotations(ast.parse(text)), key=lambda pair: (pair[0].lineno, pair[0].col_offset))
    used: list[str] = []
    for annotation, required in reversed(found):
        assert annotation.end_lineno is not None and annotation.end_col_offset is not None
        before = code[: starts[annotation.lineno - 1] + annotation.col_offset]
        after = code[starts[annotation.end_lineno - 1] + annotation.end_col_offset :]
        written = ARRAYS.sub("np.ndarray", ast.unparse(annotation))
        names = _names(ast.parse(written, mode="eval").body)
        if not any(name in unknown for name in names):
            used += names
            code = before + written.encode() + after
        elif required:
            code = before + b"object" + after
        else:
            code = re.sub(rb"(:| ->) $", b"", before) + re.sub(rb"^ = ", b"=", after)
    return code.decode(), used
