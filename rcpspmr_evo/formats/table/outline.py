"""Summary rows. They are headings, not work, and their links and dates bind what lies under them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from ...errors import quoted
from ...input_limits import MAX_NESTING
from ...model.instance import Predecessor
from .headers import key_of
from .tasks import Task
from .timing import tighter

Pairs = list[tuple[Task, Task]]  # each a heading and a task directly under it


def find_headings(tasks: list[Task], flexible: set[str], *, guess: bool) -> None:
    """Fill in the children, by a column of the outline; else `guess` from the ids, the levels or the indentation."""
    for section, group in groupby(tasks, lambda task: task.rows[0].section):
        listed = list(group)
        if section.cells("outline level"):
            pairs = _by_depth(listed, [_level(task, "outline level") for task in listed])
        elif section.cells("outline number"):
            pairs = _by_number(listed, "outline number")
        else:
            pairs = _guessed(listed) if guess and "part of" not in section.columns else []
        if section.first_id == 0 or _begins_with_number_zero(listed, pairs):
            placed = {task for _, task in pairs}
            pairs += [(listed[0], task) for task in listed[1:] if task not in placed]
        marked = [task for task in listed if key_of(str(task.rows[0].cells.get("summary"))) in ("yes", "true")]
        for task in sorted(set(marked).difference(flexible, dict(pairs)), key=lambda task: task.rows[0].number):
            task.rows[0].mistake(None, "it spans other tasks, but nothing says which; add a column 'outline level'")
        for heading, task in pairs:
            if heading.id not in flexible:
                heading.children.append(task)
            elif not task.has("part of"):
                task.rows[0].mistake("part of", f"it lies under {quoted(heading.id)}, so name its route there")


def _level(task: Task, column: str) -> float | None:
    return task.rows[0].read(column, task.rows[0].reader("").number)


def _by_depth(tasks: list[Task], depths: list[float | None]) -> Pairs:
    pairs = []
    above: list[tuple[float, Task]] = []
    for task, depth in zip(tasks, depths, strict=True):
        while above and depth is not None and above[-1][0] >= depth:
            above.pop()
        if above and depth is not None:
            pairs.append((above[-1][1], task))
        if depth is not None:
            above.append((depth, task))
    return pairs


def _by_number(tasks: list[Task], column: str, pattern: str = ".*") -> Pairs:
    """1.2 lies under 1, or 1.0. A code that several rows share, as in Primavera, names their folder and no row."""
    found = {task: re.match(pattern, str(task.rows[0].cells.get(column, "")).strip()) for task in tasks}
    codes = {task: re.sub(r"(\.0+)*\.?$", "", code[0] if code else "") for task, code in found.items()}
    owners: dict[str, Task | None] = {}
    for task, code in codes.items():
        owners[code] = None if code in owners else task
    folders = "activityid" in map(key_of, tasks[0].rows[0].section.header) and None in owners.values()
    pairs = []
    for task, code in codes.items():
        while code := code.rpartition(".")[0]:
            if (heading := owners.get(code)) and not (folders and heading.has("duration")):
                pairs.append((heading, task))
                break
    return pairs


def _begins_with_number_zero(tasks: list[Task], pairs: Pairs) -> bool:
    """MS Project gives the whole project the outline number 0."""
    first, record = tasks[0], tasks[0].rows[0]
    if str(record.cells.get("outline number")).strip() != "0" or first.has("resource") or first in dict(pairs):
        return False
    if any(link.id == first.id for task in tasks for link in task.links) or not _duration(first):
        return False
    if is_summary := len(tasks) > 1 and _duration(first) == max(map(_duration, tasks)):
        record.doubt("outline number", "this is read as the project's summary, and not as work")
    return is_summary


def _duration(task: Task) -> float:
    return task.rows[0].value("duration") or 0


def _cannot_span(pairs: Pairs) -> bool:
    """A summary lasts at least as long as each task under it, and just as long as an only one."""
    sizes = Counter(heading for heading, _ in pairs)
    timed = ((heading, _duration(heading) - _duration(task)) for heading, task in pairs if _duration(task))
    return all(_duration(heading) for heading in sizes) and (
        {heading for heading, excess in timed if excess < 0 or (excess and sizes[heading] == 1)} == sizes.keys()
    )


def _guessed(tasks: list[Task]) -> Pairs:
    rows = [task.rows[0] for task in tasks]
    ways = {"id": _by_number(tasks, "id") if all(re.fullmatch(r"[\d.]+", task.id) for task in tasks) else []}
    if all(len(task.rows) == 1 and re.fullmatch(r"\d", str(task.rows[0].cells.get("level")).strip()) for task in tasks):
        ways["level"] = (
            _by_depth(tasks, [_level(task, "level") for task in tasks]) if _level(tasks[0], "level") in (0, 1) else []
        )
    for column in ("name", "id") if any("." in task.id + task.values.get("name", "") for task in tasks) else ():
        pairs = _by_number(tasks, column, r"(\d+|[A-Z])(\.\d+)*\.?(?= |$)")
        if not ways["id"]:
            ways[f"numbering of {column}"] = pairs
    for column in ("name", "id"):
        texts = [str(record.cells.get(column, "")) for record in rows]
        indents = [(len(text) - len(text.lstrip())) // 2 if text else None for text in texts]
        ways[f"indentation of {column}"] = _by_depth(tasks, list(indents)) if any(indents) else []
    for way, pairs in ways.items():
        indented = way.startswith("indentation")
        if not pairs or (not indented and any(x.id == heading.id for heading, task in pairs for x in task.links)):
            continue
        first, column = pairs[0][0], way.split()[-1]
        staffed = any(heading.has("resource") and heading.has("duration") for heading, _ in pairs)
        if staffed or (not indented and _cannot_span(pairs)):
            first.rows[0].doubt(
                column,
                f"by the {way} this may be a heading, but it is scheduled as work; "
                "to make it one, add a column 'outline level'",
            )
            continue
        if any(heading.has("duration") for heading, _ in pairs):
            first.rows[0].doubt(column, f"going by the {way}, rows like this one are headings and not work")
        for record in rows if way == "level" else ():
            del record.cells["level"]
        return pairs
    return []


def dissolve_headings(tasks: dict[str, Task]) -> list[Task]:
    """The tasks that are work, with what their headings say about them."""
    headings = [task for task in tasks.values() if task.children]
    if not headings:
        return list(tasks.values())
    under = {child for heading in headings for child in heading.children}
    leaves: dict[Task, list[Task]] = {}
    for heading in headings:
        if heading not in under:
            _hand_down(heading, [], leaves)
    if stray := [heading for heading in headings if heading not in leaves]:
        stray[0].rows[0].mistake("part of", f"it is part of itself, or lies more than {MAX_NESTING} levels deep")
        return []
    ends = {heading: _ends(members) for heading, members in leaves.items()}
    added: dict[Task, list[Predecessor]] = {task: [] for task in tasks.values()}
    for task in tasks.values():
        for link in task.links:
            if not task.children and not tasks[link.id].children:
                added[task].append(link)
            elif task.id == link.id or task in leaves.get(tasks[link.id], ()) or tasks[link.id] in leaves.get(task, ()):
                task.rows[0].mistake("after", f"{quoted(link.id)} and this row lie under one another")
            else:
                for after, each in _spread(link, tasks[link.id], task, ends):
                    added[after].append(each)
    for task, links in added.items():
        task.links = list(dict.fromkeys(links))
    return [task for task in tasks.values() if not task.children]


def _hand_down(heading: Task, path: list[str], leaves: dict[Task, list[Task]]) -> None:
    record, path = heading.rows[0], [*path, heading.values.get("name", heading.id)]
    members = leaves[heading] = []
    for child in heading.children:
        child.home = child.home or heading.home
        for limit in heading.values.keys() & {"release", "deadline"}:
            own = child.values.get(limit, heading.values[limit])
            child.values[limit] = tighter(record.section.file, limit, own, heading.values[limit])
        if not child.children:
            members.append(child)
            child.values.setdefault("heading", " > ".join(path))
        elif len(path) < MAX_NESTING:
            _hand_down(child, path, leaves)
            members += leaves[child]
    lost = [c for c in ("resource", "uses", "materials", "rate", "late", "payment") if record.cells.get(c)]
    costs = [row.value("cost") or 0 for row in (record, *(child.rows[0] for child in heading.children))]
    if costs[0] and abs(2 * costs[0] - sum(costs)) > 0.01 * len(costs):  # else it only sums up the rows under it
        lost.append("cost")
    if lost:
        record.doubt(lost[0], f"a heading is no work, so its own {' and '.join(lost)} is left out", "such headings")


def _ends(members: list[Task]) -> dict[str, list[Task]]:
    """Those that may start first, under S, and those that may finish last, under F."""
    free = {task.id: task for task in members if "actual" not in task.values}
    inner = [
        (free[link.id], task)
        for task in free.values()
        for link in task.links
        if link.id in free and link.type == "FS" and link.lag >= 0 and free[link.id].home == task.home
    ]
    earlier, later = {before for before, _ in inner}, {after for _, after in inner}
    return {
        "S": [task for task in members if task not in later] or members,
        "F": [task for task in members if task not in earlier] or members,
    }


def _spread(
    link: Predecessor, before: Task, after: Task, ends: dict[Task, dict[str, list[Task]]]
) -> Iterator[tuple[Task, Predecessor]]:
    sources = ends[before][link.type[0]] if before.children else [before]
    targets = ends[after][link.type[1]] if after.children else [after]
    several = len(sources) > 1, len(targets) > 1
    if (
        (link.type[0] == "S" and several[0])
        or (link.type[1] == "F" and several[1])
        or (link.max_lag is not None and any(several))
    ):
        after.rows[0].doubt(
            "after",
            f"the {link.type} link from {quoted(link.id)} binds every task at that end of the heading: stricter",
            "stricter links",
        )
    for target in targets:
        for source in sources:
            yield target, Predecessor(source.id, link.lag, link.type, link.max_lag)
