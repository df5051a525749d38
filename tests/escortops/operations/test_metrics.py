from prometheus_client.parser import text_string_to_metric_families

from tests.factories import make_passenger, replan


def test_metrics_need_their_token(airport, client, settings):
    assert client.get("/metrics").status_code == 404
    settings.METRICS_TOKEN = "s3cret"
    assert client.get("/metrics", headers={"Authorization": "Bearer guess"}).status_code == 401


def test_metrics_tell_how_the_plan_stands(airport, client, settings, advance):
    settings.METRICS_TOKEN = "s3cret"
    make_passenger(airport)
    replan(airport)
    advance(seconds=30)
    make_passenger(airport)

    text = client.get("/metrics", headers={"Authorization": "Bearer s3cret"}).text

    values = {m.name: m.samples[0].value for m in text_string_to_metric_families(text)}
    assert values.pop("escortops_update_seconds") > 0
    assert values == {
        "escortops_plan_age_seconds": 30,
        "escortops_changes_unplanned": 1,
        "escortops_jobs_waiting": 2,
        # As on the board, the job that the plan has yet to see is not at risk.
        "escortops_jobs_at_risk": 1,
        "escortops_escorts_on_duty": 0,
        "escortops_alerts_open": 0,
        "escortops_queue_depth": 0,
    }
