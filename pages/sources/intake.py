"""The one way in for a visitor's data, by upload or paste. What was loaded survives other pages and bad uploads."""

import io
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pickle import PickleBuffer
from typing import Any, TypeAlias, TypeVar

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

import inversion
from inversion import AmbiguityError, InversionError
from pages.frame import address, commas
from pages.frame.controls import DOUBTFUL_COMMA, Controls
from pages.frame.language import own_key
from pages.frame.view import Advice
from pages.frame.waiting import Waiting, resume
from pages.server import cache, jobs, limits, log, turns, uploads, visitors
from pages.server.cache import fingerprint
from pages.text import typed
from pages.text.findings import Finding, reading
from pages.text.markup import plain
from pages.text.translation import N_, _, catalogue, decimals, in_this_language, ngettext, term, told

Value = TypeVar("Value")

Options: TypeAlias = dict[str, Any]
"""Keywords for one of the readers, each of its own type."""

MOST_FILES = 3
BYTES_FOR_A_NUMBER = 5
_reading = threading.BoundedSemaphore(4)
"""Some readers start a process of their own."""
MOST_SIGMA = 1e50
MEASURED = "measured"
AS_MEASUREMENTS = N_("These are measurements: build G for me")
ANSWER_NAMES: dict[tuple[str, object], str] = {
    ("decimal", "."): N_("Decimal point"),
    ("decimal", ","): N_("Decimal comma"),
    ("delimiter", ","): N_("Commas separate columns"),
    ("delimiter", ";"): N_("Commas mark decimals"),
    ("delimiter", " "): N_("Spaces separate columns"),
    ("delimiter", "\t"): N_("Only tabs separate columns"),
    ("delimiter", ",\t"): N_("Commas and tabs separate columns"),
    ("day_first", True): N_("Day first"),
    ("day_first", False): N_("Month first"),
    ("d", "last column"): N_("The last column is d"),
    ("d", "simulate"): N_("Simulate d from a smooth model"),
}


@dataclass(eq=False)
class Upload:
    files: tuple[tuple[str, bytes], ...]
    answers: Options = field(default_factory=dict)
    """Options for the reader."""
    picks: dict[str, Any] = field(default_factory=dict)
    """The visitor's choices of columns and the like. They belong to the file, and stay out of the address."""
    case: str = "own"
    """The case that opens it. The check of its `Kind` may change that."""
    may_be_measurements: bool = False
    """Whether to offer that reading beside a question about G and d."""

    def __post_init__(self) -> None:
        self.digest = fingerprint(*(part for file in self.files for part in file))
        self.size = sum(len(content) for _, content in self.files)
        names = [name for name, _ in self.files]
        self.name = names[0] if len(names) == 1 else ", ".join(names)  # one alone may be a `term`

    @property
    def is_saved_problem(self) -> bool:
        return len(self.files) == 1 and self.files[0][1][:2] == b"PK" and b"inversion_lab.npy" in self.files[0][1]

    def key(self, *more: object) -> str:
        return fingerprint(self.digest, self.answers, *more)

    def read(self, reader: Callable[..., Value], **options: object) -> Value:
        def parse() -> Value:
            turns.leave_floor()
            if turn := turns.current.get():
                turn.take(self.size / BYTES_FOR_A_NUMBER)
            files = [(name, PickleBuffer(content)) for name, content in self.files]
            return jobs.run(_parse, reader, files, self.answers | options)

        return jobs.shared(self.key(reader.__name__, options), parse)

    def pick(
        self,
        controls: Controls,
        widget: Callable[..., object],
        name: str,
        label: str,
        default: Value,
        *args: object,
        **options: object,
    ) -> Value:
        """A widget whose value stays with this upload."""
        key, page = own_key(f"{self.digest[:12]}.{name}"), controls.page
        value: Value = self.picks.get(name, default)
        if key not in st.session_state or st.session_state[key] != value:
            st.session_state[key] = value

        def changed() -> None:
            self.picks[name] = st.session_state[key]
            page.set()

        if callable(labelled := options.get("format_func")):
            options["format_func"] = in_this_language(labelled)
        widget(label, *args, key=key, on_change=changed, **options)
        return value

    def pick_numbers(
        self, controls: Controls, place: DeltaGenerator, name: str, label: str, default: str, **options: Any
    ) -> str:
        """A box for a list of numbers, which are kept and returned as English writes them."""
        key, page = own_key(f"{self.digest[:12]}.{name}"), controls.page
        value: str = self.picks.get(name, default)
        st.session_state[key] = typed.from_english(value)

        def changed() -> None:
            self.picks[name] = typed.to_english(st.session_state[key])
            page.set()

        place.text_input(label, key=key, on_change=in_this_language(changed), **options)
        if typed.is_doubtful(value):
            place.caption(_(DOUBTFUL_COMMA))
        return value

    def pick_sigma(self, controls: Controls, name: str, default: float, help: str) -> float:
        """A box for one σ."""
        label = _("σ of the data (0 if unknown)")
        if not catalogue.get().decimal_comma:
            enter = controls.more.number_input
            return self.pick(controls, enter, name, label, default, 0.0, MOST_SIGMA, format="%.6g", help=help)
        key, page = own_key(f"{self.digest[:12]}.{name}"), controls.page
        value: float = self.picks.get(name, default)
        st.session_state[key] = commas.written(value, 10)

        def take(sigma: float) -> None:
            self.picks[name] = sigma
            page.set()

        read = commas.reader(take, 0.0, MOST_SIGMA)
        controls.more.text_input(label, key=key, on_change=lambda: read(st.session_state[key]), help=help)
        return value


class _Named(io.BytesIO):
    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(content)
        self.name = name


def _parse(reader: Callable[..., Value], files: Sequence[tuple[str, PickleBuffer]], options: Options) -> Value:
    with _reading:
        return reader(*(_Named(name, bytes(content)) for name, content in files), **options, limits=limits.READING)


@dataclass(frozen=True)
class Kind:
    """A sort of data; pages that take the same sort share what was loaded."""

    name: str
    help: str
    """Marked with `N_`."""
    check: Callable[[Upload], None]
    """Raises InversionError if the upload cannot serve."""
    several_files: bool = False

    def offer(self, place: DeltaGenerator, page: address.Page) -> None:
        offer(self, place, page)

    def remind(self, controls: Controls) -> None:
        remind(self, controls)


@dataclass
class _Slot:
    current: Upload | None = None
    waiting: Upload | None = None
    question: str = ""
    """The argument that the waiting upload lacks."""
    round: int = 0

    def empty(self) -> None:
        for upload in (self.current, self.waiting):
            if upload:
                uploads.release(upload)
                upload.files = ()  # the callbacks of its widgets still hold it
        self.current = self.waiting = None


def _slot(kind: Kind) -> _Slot:
    slot: _Slot = st.session_state.setdefault(f"intake.{kind.name}", _Slot())
    return slot


def current(kind: Kind, controls: Controls) -> Upload:
    if controls.unseen:  # the file that is loaded now may be another
        raise Advice(
            "It was made from uploaded data, which links never carry. It shows only in the visit and the view in "
            "which it was kept, for as long as the server has room for it.",
            kind="kept_upload",
        )
    if upload := _slot(kind).current:
        return upload
    raise Advice(
        "Upload or paste your data in the sidebar. {formats} Links never carry uploaded data.",
        kind="no_upload",
        formats=_(kind.help),
    )


def remind(kind: Kind, controls: Controls) -> None:
    """Say that a file is still loaded, while another case is open."""
    if (upload := _slot(kind).current) and controls.shown.get("case", "own") not in ("own", upload.case):
        controls.side.button(
            _("Back to {file}", file=plain(upload.name)),
            on_click=controls.page.restart,
            kwargs={"case": upload.case},
            type="tertiary",
        )


def offer(kind: Kind, place: DeltaGenerator, page: address.Page) -> None:
    """Draw the uploader, and take in whatever has just arrived."""
    slot = _slot(kind)
    key = f"upload.{kind.name}.{slot.round}"

    def receive(files: Sequence[tuple[str, bytes]]) -> None:
        # A matrix that still lacks its d is joined by the next file.
        earlier = slot.waiting.files if slot.waiting and slot.question == "d" and len(files) == 1 else ()
        names = {name for name, _ in files}
        slot.waiting = Upload((*(file for file in earlier if file[0] not in names), *files))
        if page.chosen.get("case") == MEASURED and kind.name == "system":
            slot.waiting.case = MEASURED
        visitors.on_leaving(kind.name, slot.empty)
        resume()
        page.set()

    def uploaded() -> None:
        files = st.session_state[key] if kind.several_files else [st.session_state[key]]
        # Until the run ends the browser still names the files removed below, as when Stop is pressed.
        if files := [file for file in files if isinstance(file, UploadedFile)]:
            receive([(file.name, file.getvalue()) for file in files])
            slot.round += 1
            if context := get_script_run_ctx():  # or Streamlit would hold every upload until the visitor leaves
                for file in files:
                    getattr(context.uploaded_file_mgr, "remove_file", lambda *_: None)(context.session_id, file.file_id)

    place.file_uploader(
        _("Your own data"),
        accept_multiple_files=kind.several_files,
        key=key,
        on_change=uploaded,
        max_upload_size=limits.UPLOAD_MB,
        help=_(kind.help),
    )
    if place.toggle(_("Paste instead"), key="paste.open"):
        form = place.form("paste", border=False)
        form.text_area(_("Paste cells from a spreadsheet, or text"), key="paste.text", max_chars=1_000_000)
        form.form_submit_button(
            _("Read"), on_click=lambda: receive([(term("pasted text"), st.session_state["paste.text"].encode())])
        )
    if slot.waiting:
        with turns.Turn() as turn, Waiting(turn, page, key="stop reading"):
            _settle(kind, slot, slot.waiting, page)


def _settle(kind: Kind, slot: _Slot, upload: Upload, page: address.Page) -> None:
    try:
        limits.require(
            len(upload.files),
            MOST_FILES,
            N_("This needs {amount} files, and this server allows {limit}."),
            N_("Give G, d and sigma, or sources, receivers and times."),
        )
        limits.require(
            upload.size,
            limits.READING.bytes,
            N_("This needs {amount} bytes, and this server allows {limit}."),
            N_("Use a part of the data."),
        )
        uploads.admit(upload, replacing=slot.current)
        if upload.size > limits.READING.bytes // 4:
            cache.make_room()
        kind.check(upload)
    except AmbiguityError as error:
        slot.question = error.argument
        ask(upload, error, on_cancel=lambda: setattr(slot, "waiting", None))
    except InversionError as error:
        log.refusal(error, f"{page.name}/upload")
        uploads.release(upload)
        refusal = ngettext("{file} was not loaded.", "{file} were not loaded.", len(upload.files), file=upload.name)
        sentences = [refusal, told(error.note)]
        if kept := slot.current:
            sentences.append(
                ngettext("{file} is still loaded.", "{file} are still loaded.", len(kept.files), file=kept.name)
            )
        st.error(plain(" ".join(sentences)))
        slot.waiting = None
    except Exception:
        slot.waiting = None
        raise
    else:
        uploads.release(slot.current)
        slot.current, slot.waiting = upload, None
        physics = page.chosen.get("physics") if upload.case == MEASURED else None
        page.restart(case=upload.case)
        if physics:
            page.set(physics=physics)


def ask(upload: Upload, error: AmbiguityError, on_cancel: Callable[[], None] | None = None) -> None:
    box = st.container(border=True)
    sentences = [
        Finding("**{file}** can be read in more than one way.", file=upload.name),
        Finding.quote(error.question),
    ]
    if "simulate" in error.options:
        sentences.append(Finding("You can also upload d as a file of its own."))
    box.markdown(reading(sentences))
    row = box.container(horizontal=True)
    if on_cancel and upload.may_be_measurements and error.argument in ("G", "d"):
        row.button(_(AS_MEASUREMENTS), on_click=setattr, args=(upload, "case", MEASURED), type="primary")
    for at, option in enumerate(error.options[:30]):
        known = ANSWER_NAMES.get((error.argument, option))
        label = _(known) if known else str(option)
        row.button(plain(label), key=f"answer.{at}", on_click=upload.answers.__setitem__, args=(error.argument, option))
    if on_cancel:
        row.button(_("Cancel"), on_click=on_cancel, type="tertiary")


def answered(upload: Upload, reader: Callable[..., Value]) -> Value:
    """Read a file that was loaded for another case, and so may still raise a question."""
    try:
        return upload.read(reader)
    except AmbiguityError as error:
        ask(upload, error)
        raise Advice("Answer the question above, or choose another case.", kind="unanswered") from error


def warn(controls: Controls, notes: Sequence[str], place: DeltaGenerator | None = None) -> None:
    """Show the cautions among these notes, unless this run has already dealt with them."""
    seen = controls.seen_notes
    if fresh := [note for note in notes if isinstance(note, inversion.Caution) and note not in seen]:
        (place or st).warning("  \n".join(plain(told(note)) for note in fresh[:4]))
    seen.update(notes)


def preview(
    controls: Controls,
    upload: Upload,
    notes: Sequence[str],
    frame: pd.DataFrame,
    rows: int = 0,
    *,
    starts_open: bool = False,
) -> tuple[DeltaGenerator, bool]:
    """Show what was guessed or skipped, and the first rows. Returns a place for choices, and whether it is in sight."""
    warn(controls, notes, st.container())  # always there, so that the box below keeps its place and stays open
    title = ngettext(
        "How {file} was read: {rows:,} rows",
        "How {file} were read: {rows:,} rows",
        len(upload.files),
        file=plain(upload.name),
        rows=rows or len(frame),
    )
    box = st.expander(title, expanded=starts_open, key=f"reading.{upload.digest[:12]}.{starts_open}", on_change="rerun")
    choices = box.container()
    details = box.expander(_("Notes and first rows")) if starts_open else box
    details.text("\n".join(map(told, notes[:40])) or _("Nothing had to be guessed."))
    details.dataframe(frame.iloc[:50, :30], height=200, hide_index=True, alt=_("The first rows of the file"))
    return choices, bool(box.open)


def placeholders(controls: Controls, upload: Upload, place: DeltaGenerator) -> Options:
    """Reader options from a box where the visitor lists the values that stand for a gap."""
    label = _("Values that mean missing")
    listed = upload.pick_numbers(controls, place, "missing", label, "", placeholder=decimals("-99.99 -999"))
    try:
        return {"missing": inversion.parse_matrix(listed).ravel().tolist()} if listed.strip() else {}
    except InversionError as error:
        place.error(plain(told(error.note)))
        return {}
