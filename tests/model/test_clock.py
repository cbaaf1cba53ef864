from datetime import UTC, datetime

import pytest

from vtmodel.clock import Clock


def test_hours_and_moments_are_inverse_without_a_zone():
    clock = Clock(datetime(2027, 3, 1))
    assert clock.hours(datetime(2027, 3, 2, 6, 30)) == 30.5
    assert clock.moment(30.5) == datetime(2027, 3, 2, 6, 30)
    assert clock.hours(datetime(2027, 2, 28, 23)) == -1


def test_a_clock_change_counts_only_with_a_zone():
    start, noon = datetime(2027, 3, 28), datetime(2027, 3, 28, 12)
    assert Clock(start).hours(noon) == 12
    assert Clock(start, "Europe/Berlin").hours(noon) == 11
    assert Clock(start, "Europe/Berlin").moment(11).isoformat() == "2027-03-28T12:00:00+02:00"


def test_the_repeated_autumn_hour_keeps_its_two_moments_apart():
    clock = Clock(datetime(2027, 10, 31), "Europe/Berlin")
    assert clock.moment(2.5).isoformat() == "2027-10-31T02:30:00+02:00"
    assert clock.moment(3.5).isoformat() == "2027-10-31T02:30:00+01:00"
    assert clock.hours(clock.moment(3.5)) == 3.5


def test_a_moment_with_its_own_zone_is_converted():
    assert Clock(datetime(2027, 3, 1), "Asia/Shanghai").hours(datetime(2027, 3, 1, tzinfo=UTC)) == 8


def test_text_rounds_to_the_nearest_minute():
    assert Clock(datetime(2027, 3, 1)).text(23.9999) == "2027-03-02 00:00"
    assert Clock().text(17.7333) == "17.7 h"


def test_plain_hours_have_no_dates():
    assert not Clock().dated
    with pytest.raises(ValueError, match="no dates"):
        Clock().moment(1)
