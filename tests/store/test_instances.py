import pytest
from sqlalchemy import event

import ccttp
from ccttp_store import instances
from ccttp_store.errors import NotFoundError


def test_many_summaries_take_one_query_and_keep_their_order(engine, example_id):
    other = instances.add(engine, ccttp.generate(3))[0]["id"]
    queries = []
    event.listen(engine, "before_execute", lambda *call: queries.append(call))
    summaries = instances.summaries(engine, [other, example_id] * 5000)
    assert [summary["city_count"] for summary in summaries] == [3, 100] * 5000
    assert len(queries) == 1


@pytest.mark.parametrize("unknown", ["0" * 32, "a\0b"])
def test_an_unknown_instance_among_many_is_named(engine, example_id, unknown):
    with pytest.raises(NotFoundError) as refusal:
        instances.summaries(engine, [example_id, unknown])
    assert repr(unknown) in str(refusal.value)
