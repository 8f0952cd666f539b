"""From a key press on a slider to the painted page, on every view, over the same on a bare Streamlit app.

Words on the command line keep only the addresses that contain one of them.
"""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from tests.serving import CASE_ADDRESSES, VIEWS, chromium, serve, settle, slider

from .measure import report

BARE = 'import streamlit as st\nst.write(st.sidebar.slider("Noise", 0, 100, 50))\n'
PRESSES = 17
WATCH = """
// `painted` becomes the time of the first frame after the latest change to a canvas or to the page's body.
window.clock = {start: 0, painted: 0, changed: 0};
let pending = false;
const changed = () => {
    clock.changed = performance.now();
    if (pending) return;
    pending = true;
    requestAnimationFrame(() => { pending = false; setTimeout(() => { clock.painted = performance.now(); }); });
};
const clear = CanvasRenderingContext2D.prototype.clearRect;
CanvasRenderingContext2D.prototype.clearRect = function (...area) { changed(); return clear.apply(this, area); };
new MutationObserver(changes => {
    const place = change => change.target.closest ? change.target : change.target.parentElement;
    if (changes.some(change => place(change)?.closest('[data-testid=stMain]'))) changed();
}).observe(document, {subtree: true, childList: true, characterData: true});
for (const kind of ['keydown', 'pointermove'])
    addEventListener(kind, event => { clock.start = event.timeStamp; clock.painted = 0; }, true);
window.finished = () => new Promise(done => {
    const look = () => {
        const quiet = performance.now() - Math.max(clock.changed, clock.start);
        const idle = document.querySelector('[data-test-script-state=notRunning]');
        if (idle && quiet > (clock.painted ? 150 : 500)) done(clock.painted ? clock.painted - clock.start : null);
        else setTimeout(look, 50);
    };
    look();
});
"""
DESIGN = "tomography?case=design&nx=64&nz=64"
DEFAULT_VIEWS = ["", *(f"{page}?view={view}" for page, views in VIEWS.items() for view in views if view != "large")]
ADDRESSES = [
    *DEFAULT_VIEWS,
    *(address for address in CASE_ADDRESSES if "gradient" not in address),  # bent rays are a run, with progress
    "regularisation?case=section",
    DESIGN,
    f"{DESIGN}&method=damped",
    f"{DESIGN}&method=truncated",
    f"{DESIGN}&view=resolution",
    # The heaviest of the other cases and options.
    "svd_analysis?case=t1&view=resolution",
    "regularisation?case=survey",
    "regularisation?case=t1&view=table",
    "regularisation?bounded=1",
    "regularisation?case=borehole&blocky=1",
    "regularisation?case=trace&spiky=1",
    "regularisation?view=rules&trial=1",
    "iterative_methods?case=r2",
]
LARGE = "nx=256&nz=256"
LARGE_ADDRESSES = [
    f"tomography?case=design&{LARGE}",
    f"tomography?case=design&{LARGE}&sensors=64",
    f"tomography?case=design&{LARGE}&view=resolution",
    f"regularisation?case=survey&{LARGE}",
    f"regularisation?case=survey&{LARGE}&view=rules",
    f"regularisation?case=survey&{LARGE}&view=price",
]
"""Timed after their first solve."""


def allowed(address: str) -> int:
    """Times the bare app."""
    if "deblur" in address:
        return 4
    return 3 if address in LARGE_ADDRESSES else 2


def press(page: Any, label: str, count: int) -> float | None:
    """Milliseconds until the page is painted; None when the slider changes nothing that is shown."""
    if not count:
        slider(page, label).focus()
    page.keyboard.press("ArrowRight" if count < PRESSES // 2 else "ArrowLeft")
    return finished(page)


def finished(page: Any) -> float | None:
    time.sleep(0.3)  # asking at once would set the driver competing with the browser and the server for the cores
    return page.evaluate("finished()")


def open_page(browser: Any, url: str) -> Any:
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.add_init_script(WATCH)
    page.goto(url)
    settle(page)
    page.wait_for_timeout(500)
    return page


def hover(page: Any) -> float:
    box = page.locator("canvas").first.bounding_box()
    times = []
    for step in range(PRESSES):
        page.mouse.move(box["x"] + box["width"] * (0.7 + 0.014 * step), box["y"] + box["height"] * (0.3 + 0.027 * step))
        times.append(finished(page))
    return float(np.median([each for each in times if each]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "streamlit_app.py").write_text(BARE)
        with serve(folder=folder) as (bare_url, _), serve() as (url, _), chromium() as browser:
            bare, of_default_views = open_page(browser, bare_url), []
            for address in [*ADDRESSES, *LARGE_ADDRESSES]:
                if sys.argv[1:] and not any(word in address for word in sys.argv[1:]):
                    continue
                page = open_page(browser, f"{url}/{address}")
                for label in ("Noise", "Damping", "Truncation"):
                    if slider(page, label).count() and slider(page, label).is_enabled():
                        # In turns, so that both apps meet the same machine.
                        pairs = [(press(page, label, count), press(bare, "Noise", count)) for count in range(PRESSES)]
                        if shown := [pair for pair in pairs[1:] if all(pair)]:
                            ours, theirs = np.median(shown, axis=0)
                            if address in DEFAULT_VIEWS:
                                of_default_views.append(ours / theirs)
                            report(
                                f"/{address}, {label}",
                                ours / theirs,
                                most=allowed(address),
                                detail=f"{ours:.0f} ms over {theirs:.0f} ms",
                            )
                if address in ("regularisation?view=solution", "svd_analysis?view=truncation"):
                    report(f"/{address}, pointing, in ms", hover(page), most=50)
                page.close()
            if of_default_views:
                report("The median of the default views", float(np.median(of_default_views)), most=1.3)
