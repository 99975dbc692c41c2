"""A user who goes on while a view is being worked out loses nothing."""


def test_a_slider_moved_during_a_slow_reset_does_not_undo_it(slow_server, new_visitor):
    with slow_server(4) as server:
        page = new_visitor().open(f"{server.url}/mean_reversion?kappa=2").page
        page.get_by_role("button", name="Reset", exact=True).click()
        page.wait_for_url(lambda url: "kappa" not in url)
        page.wait_for_timeout(1500)
        page.locator(".st-key-mean_reversion-r0").get_by_role("slider").press("ArrowRight")
        page.wait_for_url(lambda url: "r0=" in url)
        assert "kappa" not in page.url
