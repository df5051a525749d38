import pytest
from playwright.sync_api import expect

from dispatch.models import Event
from tests import factories

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}

# A headless browser has no motor and no speaker, so what is asked of them is written down.
LISTEN = """
    window.felt = [];
    window.notes = 0;
    navigator.vibrate = (pattern) => felt.push(pattern);
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (when) { notes += 1; start.call(this, when); };
"""
# Chromium's offline mode can miss the first call after a reload, which a window's name outlasts.
STAY_OFFLINE = """
    const send = window.fetch;
    window.fetch = (...call) =>
        window.name === "offline" ? Promise.reject(new TypeError("Offline")) : send(...call);
"""


class Phone:
    """An escort's hands and eyes."""

    def __init__(self, page):
        self.page = page

    def tap(self, *labels):
        for label in labels:
            # A sheet covers the page behind it.
            within = self.page.locator("dialog[open], body:not(:has(dialog[open]))")
            within.get_by_role("button", name=label, exact=True).click()

    def shows(self, text):
        expect(self.page.get_by_role("main")).to_contain_text(text, timeout=20_000)

    def says(self, headline):
        expect(self.page.get_by_role("heading", level=1)).to_have_text(headline, timeout=20_000)

    def has_sent_everything(self):
        expect(self.page.get_by_role("banner")).to_contain_text("Live", timeout=20_000)

    def lose_connection(self):
        self.page.evaluate("navigator.serviceWorker.ready.then(() => {})")
        self.page.context.set_offline(True)
        self.page.evaluate("window.name = 'offline'")
        self.shows("No connection")

    def regain_connection(self):
        self.page.evaluate("window.name = ''")
        self.page.context.set_offline(False)

    def sign_in(self, user):
        self.page.get_by_label("Username").fill(user.username)
        self.page.get_by_label("Password").fill(factories.PASSWORD)
        self.tap("Sign in")

    def stored(self):
        return self.page.evaluate(
            """async () => {
                const kept = [JSON.stringify(localStorage), JSON.stringify(sessionStorage)];
                for (const name of await caches.keys()) {
                    for (const file of await (await caches.open(name)).matchAll()) {
                        kept.push(await file.text());
                    }
                }
                return kept.join();
            }"""
        )


@pytest.fixture
def escort(airport):
    return factories.on_duty(airport, name="Eve Example")


@pytest.fixture
def open_phone(open_page):
    def open_phone(escort, *scripts):
        phone = Phone(open_page(**PHONE))
        for script in (LISTEN, STAY_OFFLINE, *scripts):
            phone.page.add_init_script(script)
        phone.page.goto("/login/")
        phone.sign_in(escort.user)
        phone.has_sent_everything()
        return phone

    return open_phone


@pytest.fixture
def taps_of():
    """Return the events that an escort's own taps have made since the start of their shift."""
    return lambda escort: Event.objects.filter(actor=escort.user).exclude(kind="signed_in")
