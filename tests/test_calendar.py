import datetime
import random

import pytest

import rcpspmr_evo as mr


def test_times_and_dates_agree_with_counting_the_days():
    rng, new_year = random.Random(1), datetime.date(2027, 1, 1)
    for _ in range(100):
        start, days = new_year + datetime.timedelta(rng.randrange(30)), rng.sample(range(7), rng.randint(1, 7))
        holidays = {new_year + datetime.timedelta(rng.randrange(90)) for _ in range(rng.randrange(40))}
        calendar = mr.Calendar(start, [("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")[day] for day in days], holidays)
        worked = 0
        for day in (start + datetime.timedelta(number) for number in range(120)):
            assert calendar.morning(day) == worked
            if day.weekday() in days and day not in holidays:
                assert calendar.dates(worked + 0.5, worked + 1) == (day, day)
                worked += 1
            assert calendar.evening(day) == worked


def test_a_date_needs_a_calendar():
    job = mr.Activity("a", [mr.Mode(duration=1)], release="2027-03-01")
    with pytest.raises(mr.InputError, match="activity 'a': release: the date 2027-03-01 needs a calendar"):
        mr.Instance(overhead=1, activities=[job])
