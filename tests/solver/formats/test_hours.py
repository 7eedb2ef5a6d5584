import pytest

from ccttp import InputError
from ccttp.hosting.files import hours_of


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("8h", 480),
        ("10min", 10),
        ("1h30", 90),
        ("1 hr, 5 mins", 65),
        ("2m30", 2.5),
        ("90 s", 1.5),
        ("0:10", 10),
        ("07:30", 450),
        ("0:06:48", 6.8),
        ("7:30 pm", 1170),
        ("12 a.m.", 0),
        ("12:15PM", 735),
        ("26:00", 1560),
        ("1 day, 2:00:00", 1560),
        (" 1,5 ", 90),
        ("0", 0),
    ],
)
def test_times_are_read_as_people_write_them(text, minutes):
    assert hours_of(text) == pytest.approx(minutes / 60)


@pytest.mark.parametrize(
    "text", ["", "soon", "-1", "7:75", "13 pm", "1h75", "5min 1h", "1 2", "8 kg", "nan", "1e99", "1,200 s"]
)
def test_anything_else_is_refused_and_quoted(text):
    with pytest.raises(InputError, match=repr(text)):
        hours_of(text)
