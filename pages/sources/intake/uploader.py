"""The uploader and the box for pasting, and what each visitor has loaded through them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from inversion import AmbiguityError, InversionError
from pages.frame import address
from pages.frame.controls import Controls
from pages.frame.view import Advice
from pages.frame.waiting import Notice, Waiting, resume
from pages.server import cache, limits, log, turns, uploads, visitors
from pages.text.markup import plain
from pages.text.translation import N_, _, ngettext, term, told

from .questions import ask
from .upload import MEASURED, Upload

MOST_FILES = 3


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
        with turns.Turn() as turn, Waiting(turn, page, Notice(st.empty(), "stop reading")):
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
