"""The second click of a double one must not press what has come under the pointer meanwhile."""

import pytest
from django.test import RequestFactory
from playwright.sync_api import expect

from dispatch.link.keys import link_url
from dispatch.models import Alert
from dispatch.services import duty
from tests.browser.test_board import button
from tests.factories import job_of, make_flight, make_passenger, make_user, on_duty, tap

# As in Safari on an iPhone, every tap is a first click. The test says how much time passes.
IPHONE = """
    const count = Object.getOwnPropertyDescriptor(UIEvent.prototype, "detail").get;
    const detail = { get() { return Math.min(count.call(this), 1); } };
    Object.defineProperty(UIEvent.prototype, "detail", detail);
    window.elapsed = 0;
    const setTime = (click) => Object.defineProperty(click, "timeStamp", { value: elapsed });
    addEventListener("click", setTime, { capture: true });
"""
# A press that gets through sends its request before the click is over.
NOTE_REQUESTS = """
    window.posts = [];
    const [open, send] = [XMLHttpRequest.prototype.open, fetch];
    XMLHttpRequest.prototype.open = function (method, url, ...rest) {
        if (method === "POST") posts.push(url);
        open.call(this, method, url, ...rest);
    };
    window.fetch = (url, options) => {
        if (options?.method === "POST") posts.push(url);
        return send(url, options);
    };
"""
SLIP_PIXELS = 25


class Hand:
    """A mouse or a finger. Its second click waits for the page, so no test depends on speed."""

    def __init__(self, page, by_touch):
        self.page, self.by_touch = page, by_touch

    def press(self, target):
        target.scroll_into_view_if_needed()
        box = target.bounding_box()
        # Low on the button, because the one that takes its place may be a line further down.
        self.spot = (box["x"] + 20, box["y"] + box["height"] - 4)
        self._click(1, after_ms=2000)

    def press_again(self, lands_on):
        expect(lands_on).to_be_visible()
        box, (x, y) = lands_on.bounding_box(), self.spot
        self.spot = (x, min(max(y, box["y"] + 4), box["y"] + box["height"] - 4))
        assert box["x"] < x < box["x"] + box["width"]
        assert abs(self.spot[1] - y) < SLIP_PIXELS
        self._click(2, after_ms=250)

    def _click(self, count, after_ms):
        if self.by_touch:
            self.page.evaluate(f"elapsed += {after_ms}")
            self.page.touchscreen.tap(*self.spot)
        else:
            self.page.mouse.move(*self.spot)
            self.page.mouse.down(click_count=count)
            self.page.mouse.up(click_count=count)

    @property
    def posts(self):
        return [url.split("/")[-2] for url in self.page.evaluate("posts")]


@pytest.fixture(params=["mouse", "touch"])
def hand_on(request, open_page):
    def hand_on(path, user=None, **options):
        by_touch = request.param == "touch"
        page = open_page(user, has_touch=by_touch, **options)
        page.add_init_script(NOTE_REQUESTS + IPHONE * by_touch)
        page.goto("about:blank")
        page.goto(path)
        return Hand(page, by_touch)

    return hand_on


@pytest.fixture
def on_board(airport, hand_on):
    return lambda at="": hand_on(f"/airports/TST/board/{at}", make_user(airport, "dispatcher"))


@pytest.mark.parametrize("panel", ["job", "escort"])
def test_a_double_click_on_arrived_does_not_record_picked_up(
    airport, inline_tasks, on_board, panel
):
    escort, passenger = on_duty(airport, account=False), make_passenger(airport)
    job = tap(escort, "accept").job
    hand = on_board(f"#job-{job.pk}" if panel == "job" else f"#escort-{escort.pk}")
    picked_up = button(hand.page.locator("#panel"), "Picked up")

    hand.press(button(hand.page.locator("#panel"), "Arrived"))
    hand.press_again(lands_on=picked_up)
    assert (hand.posts, job_of(passenger).state) == (["arrived"], "waiting")

    hand.press(picked_up)
    assert hand.posts == ["arrived", "picked-up"]
    expect(button(hand.page.locator("#panel"), "Delivered")).to_be_visible()


def test_a_dialog_that_is_confirmed_twice_posts_once(airport, on_board):
    hand = on_board(f"#job-{job_of(make_passenger(airport)).pk}")
    button(hand.page.locator("#panel"), "Cancel job").click()

    form = hand.page.locator("#dialog form")
    form.evaluate("form => { form.requestSubmit(); form.requestSubmit(); }")

    expect(form).to_have_count(0)
    assert hand.posts == ["cancel"]


def test_a_double_click_on_a_quick_action_leaves_the_next_entry_alone(airport, on_board):
    for name in ("Ada Example", "Bea Example"):
        duty.call_for_help(airport, on_duty(airport, name=name))
    hand = on_board()
    clear = button(hand.page.locator("#attention"), "Clear")

    hand.press(clear.first)
    expect(clear).to_have_count(1)
    hand.press_again(lands_on=clear)
    assert (hand.posts, Alert.objects.filter(cleared_at=None).count()) == (["clear"], 1)

    clear.press("Enter")
    expect(clear).to_have_count(0)


def test_a_double_tap_on_i_am_here_does_not_call_for_help(airport, hand_on):
    passenger = make_passenger(airport, outbound=make_flight(airport))
    link = link_url(RequestFactory().get("/"), passenger).removeprefix("http://testserver")
    hand = hand_on(link, viewport={"width": 360, "height": 740})

    hand.press(button(hand.page, "I am here"))
    expect(button(hand.page, "I am here")).to_have_count(0)
    hand.press_again(lands_on=button(hand.page, "I need help"))
    assert (hand.posts, Alert.objects.count()) == (["here"], 0)

    hand.press(button(hand.page, "I need help"))
    expect(hand.page.get_by_role("main")).to_contain_text("We have your call")


def test_only_a_button_that_is_new_or_has_a_new_meaning_is_guarded(airport, hand_on):
    hand = hand_on("/airports/TST/desk/", make_user(airport, "agent"))
    hand.page.evaluate(
        """() => {
            window.pressed = [];
            const make = (text, then) => Object.assign(document.createElement("button"), {
                textContent: text,
                onclick() { pressed.push(this.textContent); then?.(this); },
            });
            const dialog = document.createElement("dialog");
            const sure = dialog.appendChild(make("Sure"));
            Object.assign(sure.style, { position: "fixed", inset: 0 });
            const step = make("One", (step) => (step.textContent = "Two"));
            const ask = make("Ask", () => dialog.showModal());
            document.body.prepend(make("Zoom"), step, ask, dialog);
        }"""
    )

    for first, second in [("Zoom", "Zoom"), ("One", "Two"), ("Ask", "Sure")]:
        hand.press(button(hand.page, first))
        hand.press_again(lands_on=button(hand.page, second))

    assert hand.page.evaluate("pressed") == ["Zoom", "Zoom", "One", "Ask"]
