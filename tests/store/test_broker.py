import pytest

from ccttp_store.broker import BROKER_DOWN, QUEUE, Broker, celery_app


def test_topping_up_sends_only_what_is_missing(broker_url):
    broker = Broker(broker_url)
    assert [broker.top_up(wanted) for wanted in (3, 3, 5, 1)] == [3, 0, 2, 0]


def test_a_broker_that_is_down_raises_and_does_not_wait_for_it(tmp_path):
    with pytest.raises(BROKER_DOWN):
        Broker(f"redis+socket://{tmp_path}/none").live_workers()


def test_a_worker_is_live_until_it_leaves_or_falls_silent(broker_url, monkeypatch):
    broker = Broker(broker_url)
    for name, slots in (("a", 2), ("b", 3), ("a", 2)):
        broker.report_worker(name, slots)
    assert sorted(broker.live_workers()) == [2, 3]
    broker.forget_worker("a", 2)
    assert broker.live_workers() == [3]
    monkeypatch.setattr("ccttp_store.broker.WORKER_SILENCE_S", -1)
    broker.report_worker("b", 3)
    assert broker.live_workers() == []


def test_messages_are_json_and_nothing_else_is_accepted(broker_url):
    Broker(broker_url).top_up(1)
    with celery_app(broker_url).connection_for_read() as connection:
        assert connection.default_channel.basic_get(QUEUE, no_ack=True).content_type == "application/json"
    assert celery_app(broker_url).conf.accept_content == ["json"]
