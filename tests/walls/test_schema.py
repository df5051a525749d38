"""Schemathesis calls every operation of the OpenAPI schema. `FUZZ_EXAMPLES` sets how often."""

import os

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings, strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from airports.accounts.tokens import issue_token

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def application():
    # As Django's own test client does, or the test's transaction would be closed.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.slow
def test_no_call_is_a_server_error_or_breaks_the_schema(airport, staff, records, application):
    headers = {
        role: {"Authorization": f"Bearer {issue_token(airport, staff[role], 'Fuzz')[1]}"}
        for role in ("admin", "escort")
    }
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", application)
    operations = [result.ok() for result in schema.get_all_operations()]
    statuses, failures = set(), []

    def fuzz(operation):
        @settings(
            max_examples=int(os.environ.get("FUZZ_EXAMPLES", 3)),
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(strategies.one_of(operation.as_strategy(generation_mode=m) for m in GenerationMode))
        def call(case):
            # Random ids would all be 404s. Nearly every first record has the id 1.
            known = {"airport": "TST", "id": 1, "date": "2026-06-01"}
            case.path_parameters |= {k: v for k, v in known.items() if f"{{{k}}}" in operation.path}
            with transaction.atomic():
                answer = case.call(
                    headers=headers["escort" if "/me/" in operation.path else "admin"]
                )
                transaction.set_rollback(True)
            statuses.add(answer.status_code)
            case.validate_response(answer, checks=CHECKS)

        call()

    for operation in operations:
        try:
            fuzz(operation)
        except (Exception, BaseExceptionGroup) as failure:
            causes = getattr(failure, "exceptions", [failure])
            failures.append(f"{operation.label}: {' '.join(str(cause)[:600] for cause in causes)}")

    assert not failures, "\n\n".join(failures)
    assert len(operations) > 100
    assert {200, 400, 409} <= statuses
