"""A textbook's VSP, from its file to velocities with error bars, in real Chromium."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

from ..serving import settle
from .test_browser import browser, expect, go, metric, page, query, url

__all__ = ["browser", "page", "url"]


@pytest.mark.exhaustive
def test_a_vsp_goes_from_upload_to_velocities_whose_band_holds_the_truth(page, url, reference):
    file = reference / "textbook/vsp.mat"
    go(page, f"{url}/regularisation")
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("Inverting t at each dobs, with σ = 0.0002.")).to_be_visible()
    settle(page)
    page.get_by_text("Velocities", exact=True).first.click()
    expect(metric(page, "Its velocity")).to_contain_text("±")
    expect(metric(page, "Its velocity")).to_contain_text("m/s")
    settle(page)
    assert (query(page)["physics"], query(page)["size"]) == ("checkshot", "50")
    picture = page.locator("canvas").nth(1).bounding_box()
    assert picture["y"] + picture["height"] < 900

    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Model (CSV)").click()
    model, truth = pd.read_csv(download.value.path()), loadmat(file)
    speeds = np.interp(model["z"], truth["depth"].ravel(), truth["v"].ravel())
    assert model["bottom"].tolist() == list(range(20, 1001, 20))
    assert ((model["velocity_low"] < speeds) & (speeds < model["velocity_high"])).mean() >= 0.9
    assert (model["velocity_high"] < 1.15 * model["velocity_low"]).all()
