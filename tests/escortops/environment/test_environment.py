"""Settings as an operator gives them."""

import re
import runpy
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured

ROOT = Path(__file__).resolve().parents[3]
SETTINGS = ROOT / "escortops/settings.py"


@pytest.fixture
def settings_with(monkeypatch):
    def load(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"ESCORTOPS_{name}", value)
        return runpy.run_path(str(SETTINGS))

    return load


def test_a_secret_may_begin_with_a_dollar(settings_with):
    loaded = settings_with(SECRET_KEY="$ecret", METRICS_TOKEN="$HOME")

    assert (loaded["SECRET_KEY"], loaded["METRICS_TOKEN"]) == ("$ecret", "$HOME")


@pytest.mark.parametrize("contact", ["ops@example.org", "mailto:ops", "http://example.org"])
def test_a_bad_push_contact_is_refused_at_start_up(settings_with, contact):
    with pytest.raises(ImproperlyConfigured, match="ESCORTOPS_PUSH_CONTACT must look like"):
        settings_with(PUSH_CONTACT=contact)


@pytest.mark.parametrize("contact", ["mailto:ops@example.org", "https://example.org"])
def test_a_good_push_contact_is_kept(settings_with, contact):
    assert settings_with(PUSH_CONTACT=contact)["PUSH_CONTACT"] == contact


def test_compose_passes_on_every_setting_that_an_operator_needs():
    read = set(re.findall(r'environ\.get\("(\w+)"', SETTINGS.read_text()))
    passed = set(re.findall(r"(\w+):", (ROOT / "compose.yaml").read_text()))

    assert read - passed == {"ESCORTOPS_DATA_DIR", "ESCORTOPS_DEBUG"}


@pytest.mark.parametrize(("given", "level"), [("", "WARNING"), ("info", "INFO")])
def test_the_log_level_may_be_empty_or_in_lower_case(settings_with, given, level):
    assert settings_with(LOG_LEVEL=given)["LOGGING"]["root"]["level"] == level
