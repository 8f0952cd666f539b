"""Which format a file has, told from its first bytes."""

import re
from typing import Literal

from .._errors import InversionError, Note
from .encoding import wide_encoding

Format = Literal["text", "las", "rdb", "geosoft", "workbook", "zip", "npy", "npz", "mat", "mat73", "octave", "mtx"]

_EXPORT = Note("Export the numbers as CSV from the program that wrote it.", kind="export")
_PICK = Note("It holds waveforms. Pick the times in a seismic program, and export them as a table.", kind="pick")
_UNPACK = Note("Unpack it, and give the file inside. Only gzip is unpacked here.", kind="unpack")
_COPY = Note("It is a binary picture or document. Copy the numbers into a spreadsheet.", kind="copy")
_CONVERT = Note("Convert it to Matrix Market (.mtx) or .mat; the public collections offer both.", kind="convert")
_RESAVE = Note("In MATLAB or Octave, save the variables with the option -v7; in Python, with numpy.savez.", kind="v7")

_REFUSED_BYTES = (
    (rb"\x89HDF\r\n", "HDF5 or NetCDF-4", _RESAVE),
    (rb"Octave-1-[LB]", "Octave binary", _RESAVE),
    (rb"\x80[\x02-\x05]", "Python pickle", _RESAVE),
    (rb"CDF[\x01\x02\x05]", "NetCDF", _EXPORT),
    (rb"LASF", "LAS point cloud (lidar)", _EXPORT),
    (rb"[ 0-9]{4}V1\.00RECORD", "DLIS", _EXPORT),
    (rb"!CBD", "Geosoft database", _EXPORT),
    (rb"DSAA\s|DSBB|DSRB", "Surfer grid", _EXPORT),
    (rb"PAR1[\x00-\x1f]", "Parquet", _EXPORT),
    (rb"ARROW1|FEA1", "Arrow or Feather", _EXPORT),
    (rb"SQLite format 3", "SQLite", _EXPORT),
    (rb"RD[AX][23]\n|X\n\0\0\0[\x02\x03]", "R data", _EXPORT),
    (rb"\$FL[23]@", "SPSS", _EXPORT),
    (rb"<stata_dta>", "Stata", _EXPORT),
    (rb"\0\0\x27\x0a", "Shapefile", _EXPORT),
    (rb"(?:\x55\x3a\x01\x00|\x3a\x55\x00\x01)", "SEG-2", _PICK),
    (rb"[0-9]{6}[DRQM][ \0][^\0]{12}[\x00-\x08\xb0-\xff][\x00-\x08\xb0-\xff]|MS\x03", "miniSEED", _PICK),
    (rb"\xc3[\x40\xf0]?\xf1|C ?0?1 [^\n\r]{74,77}C ?0?2 ", "SEG-Y", _PICK),
    (rb"BZh[1-9]1AY", "bzip2", _UNPACK),
    (rb"\xfd7zXZ", "xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "Zstandard", _UNPACK),
    (rb"7z\xbc\xaf", "7-Zip", _UNPACK),
    (rb"Rar!\x1a", "RAR", _UNPACK),
    (rb".{257}ustar[ \0]", "tar", _UNPACK),
    (rb"%PDF-[0-9]", "PDF", _COPY),
    (rb"\x89PNG", "PNG", _COPY),
    (rb"\xff\xd8\xff", "JPEG", _COPY),
    (rb"II\*\0|MM\0\*", "TIFF", _COPY),
)
_REFUSED_TEXT = (
    (r"[^\n]*\n(?: +[0-9]+){4,5} *\n[RCPIQ][SUHZR][AE] +[0-9]+ +[0-9]+ +[0-9]+", "Harwell-Boeing", _CONVERT),
    (r'\s*(?:\[\s*)?\{\s*"', "JSON", _EXPORT),
    (r"\s*<(?:\?xml|!doctype|html|table)\b", "XML or HTML", _EXPORT),
    (r"\{\\rtf", "RTF", _EXPORT),
    (r"# vtk DataFile", "VTK", _EXPORT),
    (r"\s*>HEAD\b", "EDI", _EXPORT),
)
_REFUSED_ENDINGS = {"sgy": "SEG-Y", "segy": "SEG-Y", "su": "Seismic Unix", "sac": "SAC", "dzt": "GSSI radar"}
_ANNOUNCED: dict[Format, str] = {
    "mtx": r"\s*%%matrixmarket",
    "octave": r"(?:(?:[#%].*)?\n)*?[#%] name: .*\n[#%] type: ",
    "las": r"(?:[ \t]*(?:#.*)?\n)*[ \t]*~(?:V|W(?:ell)?\b)[\s\S]*\n[ \t]*(?:VERS|STRT|NULL) *\.",
    "rdb": r"(?:(?:#.*)?\n)*[^#\n].*\n[0-9]+[sdn](?:\t[0-9]*[sdn])+\t? *\n",
    "geosoft": (
        r"\s*/(?!/).*\n(?:[ \t]*(?:/.*|(?:line|tie|base|test|trend|random|special)\b.*)?\n)*"
        r"[ \t]*[-+.0-9*][^;\n]*(?:\n|$)"
    ),
}


def identify(name: str, head: bytes) -> Format:
    """The format of a file that begins with `head`. One that is known and cannot be read is refused by name."""
    ending = name.lower().rpartition(".")[2]
    if head[:4] in (b"PK\x03\x04", b"PK\x05\x06"):
        return "zip"
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    if head.startswith(b"MATLAB 7.3") or head[124:128] in (b"\x00\x02IM", b"\x02\x00MI"):
        return "mat73"
    if head[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return "mat"
    for signature, known, advice in _REFUSED_BYTES:
        if re.match(signature, head, re.DOTALL):
            raise _refusal(known, advice)
    if ending == "mat" and b"\0\0" in head[:20]:  # version 4 has no signature
        return "mat"
    if ending in _REFUSED_ENDINGS and b"\0\0" in head:
        raise _refusal(_REFUSED_ENDINGS[ending], _PICK)

    text = head.decode(wide_encoding(head) or "utf-8", "replace").replace("\ufeff", "")
    text = re.sub(r"\r+\n?", "\n", text)
    for pattern, known, advice in _REFUSED_TEXT:
        if re.match(pattern, text, re.IGNORECASE):
            raise _refusal(known, advice)
    if re.match(r"\s*line +[0-9.]+ *\n(?: *[-+.0-9*][^;\t\n]*\n)+(?:line|tie) +[0-9.]+ *\n", text, re.IGNORECASE):
        return "geosoft"  # without its comments
    for announced, pattern in _ANNOUNCED.items():
        if re.match(pattern, text, re.IGNORECASE):
            return announced
    return "text"


def _refusal(known: str, advice: Note) -> InversionError:
    return InversionError(
        "The file's format is {format}, which is not read here. {advice}",
        kind="unread_format",
        format=known,
        advice=advice,
    )
