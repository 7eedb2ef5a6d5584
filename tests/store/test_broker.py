import pytest

from ccttp_store.broker import BROKER_DOWN, Broker


def test_topping_up_sends_only_what_is_missing(broker_url):
    broker = Broker(broker_url)
    assert [broker.top_up(wanted) for wanted in (3, 3, 5, 1)] == [3, 0, 2, 0]


def test_a_broker_that_is_down_raises_and_does_not_wait_for_it(tmp_path):
    with pytest.raises(BROKER_DOWN):
        Broker(f"redis+socket://{tmp_path}/none").ping()
