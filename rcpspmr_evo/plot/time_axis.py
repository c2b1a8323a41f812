"""The axis of time. With a calendar it counts working days, and shows their dates."""

import datetime
import math

from matplotlib.axes import Axes

from .view import PlanView

_INCHES_FOR_A_DATE = 0.75


def set_time_axis(axes: Axes, view: PlanView, inches: float, *, titled: bool = True) -> None:
    axes.set_xlim(0, view.end * 1.005)
    calendar, now = view.instance.calendar, view.instance.now
    if now is not None and 0 < view.instance.morning(now) < view.end:
        axes.axvline(view.instance.morning(now), color="#1f6fb2", linestyle="--", linewidth=1.2, zorder=4)
    if titled:
        axes.set_xlabel(("working days" if calendar else "time") + "; the dashed line is now" * (now is not None))
    if calendar is None:
        return
    most, first, last = max(2, int(inches / _INCHES_FOR_A_DATE)), calendar.date(0), calendar.date(view.end)
    weeks = (last - first).days // 7 + 1
    if view.end <= most:
        days, form = [calendar.date(time) for time in range(math.ceil(view.end))], "%a %d %b"
    elif weeks <= 3 * most:
        monday = first - datetime.timedelta(first.weekday())
        days, form = [monday + datetime.timedelta(7 * week) for week in range(0, weeks + 1, -(-weeks // most))], "%d %b"
    else:
        months = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
        days, form = [datetime.date(m // 12, m % 12 + 1, 1) for m in months[:: -(-len(months) // most)]], "%d %b"
    times = sorted({max(calendar.morning(day), 0) for day in days if calendar.morning(day) <= view.end})
    times = times[1:] if len(times) > 2 and 2 * times[1] < times[2] - times[1] + times[1] // 2 else times
    dates = [calendar.date(time) for time in times]
    years = [f"\n{day.year}" * (not n or day.year != dates[n - 1].year) for n, day in enumerate(dates)]
    axes.set_xticks(times, [day.strftime(form) + year for day, year in zip(dates, years, strict=True)], fontsize=9)
