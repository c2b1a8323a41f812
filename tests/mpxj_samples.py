"""Project files made with MPXJ, and the dates of its scheduler. A script, so that Java stays out of the tests' process.

mpxj_samples.py make FOLDER
mpxj_samples.py dates FILE...     writes FILE.dates
"""

import json
import os
import random
import sys
from pathlib import Path

import jpype
import mpxj  # noqa: F401

jpype.startJVM("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", convertStrings=True)
from java.lang import Double  # noqa: E402
from java.time import DayOfWeek, LocalDate, LocalDateTime  # noqa: E402
from java.util import ArrayList  # noqa: E402
from org import mpxj as m  # noqa: E402

START = LocalDateTime.parse("2027-03-01T08:00")
TYPES = {str(kind): kind for kind in m.RelationType.values()}


class Plan:
    def __init__(self, name="plan"):
        self.file = m.ProjectFile()
        self.calendar = self.file.addDefaultBaseCalendar()
        self.file.setDefaultCalendar(self.calendar)
        self.properties = self.file.getProjectProperties()
        self.properties.setStartDate(START)
        self.properties.setName(name)
        self.properties.setProjectID(name)

    def task(self, name, days=None, *, under=None, after=(), who=(), unit="DAYS", **limits):
        task = (under or self.file).addTask()
        task.setName(name)
        if days is not None:
            for setter in (task.setDuration, task.setRemainingDuration, task.setPlannedDuration):
                setter(span(days, unit))
            task.setActualDuration(span(0, unit))
            task.setActivityID(name)
        for before in after:
            link(task, *before) if isinstance(before, tuple) else link(task, before)
        for resource, percent in who:
            assignment = task.addResourceAssignment(resource)
            assignment.setUnits(Double(percent))
            for setter in (assignment.setWork, assignment.setRemainingWork):
                setter(span(days * 8 * percent / 100, "HOURS"))
        for kind, when in limits.items():
            task.setConstraintType(m.ConstraintType.valueOf(kind))
            task.setConstraintDate(at(when))
        return task

    def resource(self, name, percent=100, *, hourly=0, per_use=0, until="2049-12-31T23:59"):
        resource, table = self.file.addResource(), m.CostRateTable()
        resource.setName(name)
        ever = at("1984-01-01T00:00")
        resource.getAvailability().add(m.Availability(ever, at(until), Double(percent)))
        rate = m.Rate(float(hourly), m.TimeUnit.HOURS)
        table.add(m.CostRateTableEntry(ever, at("2049-12-31T23:59"), Double(per_use), rate))
        resource.setCostRateTable(0, table)
        return resource

    def write(self, path, kind="MSPDI"):
        self.file.getTasks().synchronizeTaskIDToHierarchy()
        m.writer.UniversalProjectWriter(m.writer.FileFormat.valueOf(kind)).write(self.file, str(path))


def at(text):
    return LocalDateTime.parse(text)


def span(amount, unit="DAYS"):
    return m.Duration.getInstance(float(amount), m.TimeUnit.valueOf(unit))


def link(task, before, kind="FS", lag=0, unit="DAYS"):
    task.addPredecessor(m.Relation.Builder().predecessorTask(before).type(TYPES[kind]).lag(span(lag, unit)))


def network(tasks=40, links=70, people=0):
    """Every type of link, with leads, lags, constraints, holidays and a worked Saturday."""
    plan, rng = Plan(), random.Random(1)
    plan.calendar.addCalendarException(LocalDate.parse("2027-03-26"), LocalDate.parse("2027-03-29"))
    saturday = plan.calendar.addCalendarException(LocalDate.parse("2027-04-10"))
    saturday.add(plan.calendar.DEFAULT_WORKING_MORNING)
    saturday.add(plan.calendar.DEFAULT_WORKING_AFTERNOON)
    crews = [plan.resource(f"crew {n}", 200, hourly=40 + n) for n in range(people)]
    made = [plan.task("A0", 12)]
    for n in range(1, tasks):
        phase = plan.task(f"Phase {n // 10}") if n % 10 == 1 else made[-1].getParentTask()
        who = [(rng.choice(crews), 100)] if crews else []
        limit = {"START_NO_EARLIER_THAN": "2027-04-07T08:00"} if n % 13 == 0 else {}
        made.append(plan.task(f"A{n}", rng.choice([0.5, 1, 2, 3, 5, 8]), under=phase, who=who, **limit))
    pairs = {(rng.randrange(max(n - 20, 0), n), n): "FS" for n in range(1, tasks)}
    while len(pairs) < links:
        later = rng.randrange(2, tasks)
        pairs.setdefault((rng.randrange(max(later - 20, 0), later), later), rng.choice(["FS", "SS", "FF", "SF"]))
    for (before, later), kind in pairs.items():
        link(made[later], made[before], kind, rng.choice([0, 0, 1, 2, 4, -1]))
    return plan


def calendars():
    """Six-day work, elapsed time, a percentage lag, and links on a summary."""
    plan = Plan()
    six = plan.file.addDefaultBaseCalendar()
    six.setName("Six days")
    six.setWorkingDay(DayOfWeek.SATURDAY, True)
    six.addCalendarHours(DayOfWeek.SATURDAY).addAll(six.getCalendarHours(DayOfWeek.FRIDAY))
    dig = plan.task("dig", 7)
    dig.setCalendar(six)
    pour = plan.task("pour", 16, unit="HOURS", after=[dig])
    frame = plan.task("Frame", after=[(pour, "FS", 5, "ELAPSED_DAYS")])
    posts = plan.task("posts", 4, under=frame)
    plan.task("beams", 1, unit="WEEKS", under=frame, after=[(posts, "SS", 50, "PERCENT")])
    plan.task("clad", 3, after=[frame], FINISH_NO_EARLIER_THAN="2027-03-02T17:00")
    return plan


def trouble():
    """Late and overloaded in every way."""
    plan = Plan()
    ann, hired = plan.resource("Ann", hourly=50), plan.resource("Hired", until="2027-03-02T23:59")
    plan.resource("Gone", until="2020-01-01T23:59")
    ann.addCalendar().setParent(plan.calendar)
    ann.getCalendar().addCalendarException(LocalDate.parse("2027-03-03"))
    steel = plan.resource("Steel", hourly=30)
    steel.setType(m.ResourceType.MATERIAL)
    first = plan.task("first", 4, who=[(ann, 300)])
    first.setDeadline(at("2027-03-02T17:00"))
    first.setFixedCost(Double(120))
    first.setNotes("Ask for the key")
    plan.task("same", 2, who=[(ann, 50), (steel, 700)], MUST_START_ON="2027-03-01T08:00")
    plan.task("same", 2, who=[(ann, 50)], MUST_START_ON="2027-03-01T08:00")
    plan.task("lift", 5, who=[(hired, 100), (plan.file.getResources()[2], 100)], after=[first])
    plan.task("dropped", 50).setActive(False)
    plan.task("end", 0, after=[first], MUST_FINISH_ON="2027-02-01T17:00")
    return plan


def progress():
    plan = Plan()
    plan.properties.setStatusDate(at("2027-03-05T17:00"))
    done, behind = plan.task("done", 2), plan.task("behind", 4)
    for task, start, finish in ((done, "01", "02"), (behind, "02", "05")):
        task.setStart(at(f"2027-03-{start}T08:00"))
        task.setFinish(at(f"2027-03-{finish}T17:00"))
        task.setActualStart(task.getStart())
    done.setActualFinish(done.getFinish())
    behind.setActualDuration(span(1))
    behind.setRemainingDuration(span(3))
    plan.task("next", 2, after=[behind])
    plan.task("forgotten", 1)
    paused = plan.task("paused", 3)
    paused.setStart(START)
    paused.setActualStart(START)
    paused.setActualDuration(span(1))
    paused.setRemainingDuration(span(2))
    paused.setResume(at("2027-03-15T08:00"))
    cement = plan.resource("Cement", hourly=30, per_use=5)
    cement.setType(m.ResourceType.MATERIAL)
    plan.task("mix", 1, who=[(cement, 200)])
    return plan


def routes():
    """One choice is marked in a text field, the other in the names."""
    plan = Plan()
    plan.file.getCustomFields().getOrCreate(m.TaskField.TEXT3).setAlias("Route")
    walls = plan.task("Walls", after=[plan.task("base", 2)])
    blocks, panels = plan.task("By hand", under=walls), plan.task("Prefab", under=walls)
    blocks.setText(3, "blocks")
    panels.setText(3, "panels")
    plan.task("point", 2, under=blocks, after=[plan.task("lay", 6, under=blocks)])
    lift = plan.task("lift", 3, under=panels)
    lift.setFixedCost(Double(900))
    lift.setActive(False)
    plan.task("Route: roof: tiles", 4, after=[walls])
    plan.task("Route: roof: sheets", 1, after=[walls]).setFixedCost(Double(50))
    return plan


def switches():
    """Inactive tasks in a chain and on routes, a manual summary, and work that began out of sequence."""
    plan = Plan()
    first = plan.task("first", 3)
    off = plan.task("off", 4, after=[first])
    off.setActive(False)
    second = plan.task("second", 2, after=[off])
    phase = plan.task("Phase")
    phase.setTaskMode(m.TaskMode.MANUALLY_SCHEDULED)
    inside, early = plan.task("inside", 1, under=phase), plan.task("early", 1, after=[second])
    for task, start, finish in ((first, 1, 3), (second, 4, 5), (phase, 15, 15), (inside, 15, 15), (early, 1, 1)):
        task.setStart(at(f"2027-03-{start:02}T08:00"))
        task.setFinish(at(f"2027-03-{finish:02}T17:00"))
    early.setActualStart(early.getStart())
    route = plan.task("Route: roof: sheets")
    plan.task("screw", 1, under=route)
    plan.task("cancelled", 30, under=route).setActive(False)
    plan.task("Route: roof: sheats", 20)
    plan.task("Route: shed: only", 40).setActive(False)
    return plan


def write_dates(path):
    project = m.reader.UniversalProjectReader().read(str(path))
    primavera = project.getProjectProperties().getFileApplication() == "Primavera"
    scheduler = m.cpm.PrimaveraScheduler() if primavera else m.cpm.MicrosoftScheduler()
    for task in project.getTasks():  # MPXJ leaves zeros out of a file, but its scheduler needs them
        task.setActualDuration(task.getActualDuration() or span(0))
        task.setRemainingDuration(task.getRemainingDuration() or span(0))
        for assignment in task.getResourceAssignments():
            assignment.setActualWork(assignment.getActualWork() or span(0))
    scheduler.schedule(project, project.getProjectProperties().getStartDate() or START)
    tasks = (task for task in project.getTasks() if not task.getSummary())
    dates = {task.getText(30) or task.getName(): [str(task.getStart()), str(task.getFinish())] for task in tasks}
    Path(f"{path}.dates").write_text(json.dumps(dates))


def make(folder):
    for build in (calendars, trouble, progress, routes, switches):
        build().write(folder / f"{build.__name__}.xml")
    write_dates(folder / "calendars.xml")
    for name, kind in (("network.xml", "MSPDI"), ("network.xer", "XER"), ("network.pmxml", "PMXML")):
        plan = network()
        m.cpm.MicrosoftScheduler().schedule(plan.file, START)
        plan.write(folder / name, kind)
        write_dates(folder / name)
    small, large = Plan("small"), Plan("large")
    large.file = m.ProjectFile(small.file.getProjectContext())
    large.file.getProjectProperties().setProjectID("large")
    large.file.getProjectProperties().setStartDate(START)
    for number, (plan, names) in enumerate(((small, ["Задача"]), (large, ["a", "b"])), 1):
        plan.file.getProjectProperties().setUniqueID(jpype.JObject(number, jpype.JInt))
        for offset, name in enumerate(names):
            plan.task(name, 2).setUniqueID(jpype.JObject(100 * number + offset, jpype.JInt))
    writer = m.primavera.PrimaveraXERFileWriter()
    writer.setCharset(m.common.CharsetHelper.UTF8)
    writer.write(ArrayList([small.file, large.file]), str(folder / "two.xer"))


if __name__ == "__main__":
    for argument in sys.argv[2:]:
        {"make": make, "dates": write_dates}[sys.argv[1]](Path(argument))
    os._exit(0)
