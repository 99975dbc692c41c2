from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from shortrate_core import Vasicek, simulate
from shortrate_core.fitting.estimation import estimate

PATIENCE = 90_000


def test_upload_preview_estimate_and_use_on_another_page(server, new_visitor):
    rates = simulate(Vasicek(0.04, 0.6, 0.04, 0.01), np.arange(360) / 12, 1, 7).rates[0].round(5)
    months = np.datetime64("1995-01") + np.arange(360)
    rows = [f"{month};{100 * rate:.3f}" for month, rate in zip(months, rates, strict=True)]
    text = "\n".join(["Simulated rates in percent", "", "Month;Rate", *rows[::-1]])
    data = text.replace(".", ",").encode("utf-16")
    expected = estimate(rates, 1 / 12, "vasicek").params

    student = new_visitor().open(f"{server.url}/estimation?view=file")
    page, takeaway = student.page, student.page.locator(".st-key-takeaway")
    page.locator("input[type=file]").set_input_files(
        {"name": "mine.csv", "mimeType": "text/csv", "buffer": data}
    )
    expect(takeaway).to_contain_text("360 rates", timeout=PATIENCE)
    expect(page.locator(".st-key-details")).to_contain_text(f"{rates[-1]:.4%}", timeout=PATIENCE)

    student.settle().page.get_by_role("button", name="Estimate from this file").click()
    expect(takeaway).to_contain_text(f"κ = {expected['kappa']:.2f}", timeout=PATIENCE)
    assert student.settle().faults() == []

    stranger = new_visitor().open(page.url)
    seen = stranger.page.locator("body").inner_text()
    assert "There is no file yet" in seen
    assert "mine.csv" not in seen
    assert "Vasicek gives" not in seen

    page.get_by_role("link", name="Mean reversion, with these estimates").click()
    page.wait_for_url("**/mean_reversion?*")
    expect(page.get_by_role("heading", name="Mean reversion")).to_be_visible(timeout=PATIENCE)
    assert student.settle().faults() == []
    sent = parse_qs(urlsplit(page.url).query)
    assert {name: float(sent[name][0]) for name in expected} == pytest.approx(expected, rel=1e-4)
    expect(page.locator(".st-key-controls")).to_contain_text(f"{float(sent['kappa'][0]):.4f}")
