"""The scripts in `core`, which every screen uses."""

import pytest

# Each update waits until the test ends it with `finish` or `fail`.
REFRESHER = """async () => {
    const { Refresher } = await import("/static/core/refresh.js");
    const { RequestError } = await import("/static/core/http.js");
    const settle = () => new Promise((resolve) => setTimeout(resolve, 20));
    window.runs = [];
    window.refresher = new Refresher({
        update: (run) =>
            new Promise((resolve, reject) => {
                runs.push(run);
                window.finish = () => (resolve(), settle());
                window.fail = () => (reject(new RequestError()), settle());
            }),
        intervalMs: () => 3_600_000,
    });
    refresher.start();
}"""


@pytest.fixture
def page(open_page, airport):
    page = open_page(path="/login/")
    page.evaluate(REFRESHER)
    return page


def test_requests_during_an_update_cause_one_more_update_after_it(page):
    assert page.evaluate("refresher.now(), refresher.now(), runs.length") == 1

    page.evaluate("finish()")
    page.evaluate("finish()")

    assert page.evaluate("runs.map((run) => run.isRequested)") == [False, True]
    assert not page.evaluate("runs[0].signal.aborted")


def test_a_restart_aborts_the_update_and_is_not_counted_as_a_failure(page):
    page.evaluate("refresher.restart(), fail()")

    assert page.evaluate("runs.map((run) => run.signal.aborted)") == [True, False]
    assert page.evaluate("refresher.failures") == 0


def test_a_screen_is_offline_after_two_failures_and_until_one_success(page):
    states = [
        page.evaluate(f"refresher.now(), {end}().then(() => refresher.isOffline)")
        for end in ("fail", "fail", "finish")
    ]

    assert states == [False, True, False]


def test_a_morph_keeps_the_focus_and_never_gives_a_button_another_buttons_listener(page):
    pressed = page.evaluate(
        """async () => {
            const { element } = await import("/static/core/dom.js");
            const { morphChildren } = await import("/static/core/morph.js");
            const [pressed, row] = [[], document.body.appendChild(element("div"))];
            const button = (id) => element("button", { id, onclick: () => pressed.push(id) }, id);
            morphChildren(row, button("break"), button("help"));
            row.lastChild.focus();

            morphChildren(row, button("undo"), false, button("menu"), button("help"));

            document.activeElement.click();
            for (const each of row.children) each.click();
            return pressed;
        }"""
    )

    assert pressed == ["help", "undo", "menu", "help"]
