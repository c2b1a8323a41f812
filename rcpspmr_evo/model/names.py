"""What people are shown for an activity or a resource."""

from .instance import Activity, Resource


def full_name(item: Activity | Resource) -> str:
    """Its name, after its id if that is a code, like A10."""
    if item.name is None or item.id.startswith(item.name):
        return item.id
    return f"{item.id} {item.name}" if len(item.id) < 3 or any(map(str.isdigit, item.id)) else item.name
