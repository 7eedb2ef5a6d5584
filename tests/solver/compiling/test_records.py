import numba
import pytest

from ccttp.algorithms.kernels.margin import Moments
from ccttp.compiling.records import Record, Rows, Short


class Mixed(Record):
    small: Short
    amount: float
    large: int


@numba.njit(_nrt=False)
def change(record, rows):
    record.amount += 0.5
    rows[1] = record
    rows[1].small -= 3
    return rows[1].small * 2**32 + rows[2].large


def test_python_and_compiled_code_see_each_others_changes():
    record, rows = Mixed(small=1, large=2**40), Rows(Mixed, 3)
    rows[2].large = 7
    assert change(record, rows) == -(2**33) + 7
    assert (record.small, record.amount) == (1, 0.5)
    assert rows.array.tolist() == [(0, 0, 0), (-2, 0.5, 2**40), (0, 0, 7)]


def test_a_copy_is_apart_from_its_original():
    record, rows = Mixed(amount=1), Rows(Mixed, 3)
    copies = record.copy(), rows.copy()
    change(*copies)
    assert (record.amount, rows[1].amount, copies[0].amount, copies[1][1].amount) == (1, 0, 1.5, 1.5)


def test_a_field_that_does_not_exist_does_not_compile():
    with pytest.raises(numba.TypingError):
        numba.njit(lambda record: record.missing)(Mixed())


def test_numba_finds_their_types_without_calling_python():
    fingerprints = map(
        numba._dispatcher.compute_fingerprint, [Mixed(), Mixed(small=1), Moments(), Rows(Mixed, 2)]
    )
    assert len(set(fingerprints)) == 3
