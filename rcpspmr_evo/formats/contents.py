"""What a project holds, in a few words."""

from ..model.instance import Instance


def contents(instance: Instance) -> str:
    activities = list(instance.walk())
    counts = [
        (sum(bool(activity.modes) for activity in activities), "activity", "activities"),
        (sum(activity.actual is not None for activity in activities), "of them begun", "of them begun"),
        (sum(len(activity.after) for activity in activities), "link", "links"),
        (sum(len(activity.routes) for activity in activities), "route", "routes"),
        (len(instance.resources), "resource", "resources"),
        (len(instance.materials), "material", "materials"),
    ]
    return ", ".join(f"{count:,} {one if count == 1 else many}" for count, one, many in counts if count)
