from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from shortrate_core import Vasicek, simulate
from shortrate_core.fitting.estimation import estimate


def test_upload_preview_estimate_and_use_on_another_page(server, new_visitor):
    rates = simulate(Vasicek(0.04, 0.6, 0.04, 0.01), np.arange(360) / 12, 1, 7).rates[0].round(5)
    months = np.datetime64("1995-01") + np.arange(360)
    rows = [f"{month};{100 * rate:.3f}" for month, rate in zip(months, rates, strict=True)]
    text = "\n".join(["Simulated rates in percent", "", "Month;Rate", *rows[::-1]])
    data = text.replace(".", ",").encode("utf-16")
    expected = estimate(rates, 1 / 12, "vasicek").params

    student = new_visitor().open(f"{server.url}/estimation?view=file")
    page = student.page
    page.locator("input[type=file]").set_input_files(
        {"name": "mine.csv", "mimeType": "text/csv", "buffer": data}
    )
    student.wait_for_text(".st-key-takeaway", "360 rates")
    student.wait_for_text(".st-key-details", f"{rates[-1]:.4%}")

    page.get_by_role("button", name="Estimate from this file").click()
    student.wait_for_text(".st-key-takeaway", f"κ = {expected['kappa']:.2f}")
    assert student.faults() == []

    stranger = new_visitor().open(page.url)
    seen = stranger.page.locator("body").inner_text()
    assert "There is no file yet" in seen
    assert "mine.csv" not in seen
    assert "Vasicek gives" not in seen

    page.get_by_role("link", name="Mean reversion, with these estimates").click()
    page.wait_for_url("**/mean_reversion?*")
    student.wait_for_text("h1", "Mean reversion")
    assert student.faults() == []
    sent = parse_qs(urlsplit(page.url).query)
    assert {name: float(sent[name][0]) for name in expected} == pytest.approx(expected, rel=1e-4)
    student.wait_for_text(".st-key-controls", f"{float(sent['kappa'][0]):.4f}")
