"""The sketch of a forward and an inverse problem."""

from html import escape

from pages.charts.layers import DATA, ESTIMATE, TRUTH
from pages.text.translation import _


def picture() -> str:
    model = escape(_("Model m"))
    data = escape(_("Data d"))
    forward = escape(_("Forward: d = Gm"))
    inverse = escape(_("Inverse: m from d"))
    parameters = escape(_("M parameters"))
    measurements = escape(_("N measurements"))
    return f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 520 190"
 font-family="sans-serif" text-anchor="middle">
<rect x="2" y="20" width="150" height="150" rx="8" fill="{TRUTH}" opacity=".2"/>
<path d="M22 62h36v36H22zM58 98h36v36H58zM94 62h36v36H94z" fill="{TRUTH}"/>
<path d="M22 98h36v36H22zM58 62h36v36H58zM94 98h36v36H94z" fill="{TRUTH}" opacity=".5"/>
<rect x="368" y="20" width="150" height="150" rx="8" fill="{DATA}" opacity=".2"/>
<path d="M392 122h0M412 100h0M432 106h0M452 84h0M472 90h0M492 68h0" stroke="{DATA}"
 stroke-width="11" stroke-linecap="round"/>
<g font-size="18" font-weight="bold"><text x="77" y="48" fill="{TRUTH}">{model}</text>
<text x="443" y="48" fill="#7d8590">{data}</text><text x="260" y="50" fill="#7d8590">{forward}</text>
<text x="260" y="156" fill="{ESTIMATE}">{inverse}</text></g>
<g font-size="15" fill="#7d8590"><text x="77" y="157">{parameters}</text><text x="443" y="157">{measurements}</text></g>
<path d="M166 70H352l-14-9m14 9l-14 9" fill="none" stroke="{DATA}" stroke-width="3"/>
<path d="M354 122H168l14-9m-14 9l14 9" fill="none" stroke="{ESTIMATE}" stroke-width="3"/></svg>"""
