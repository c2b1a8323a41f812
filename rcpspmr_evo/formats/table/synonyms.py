"""What planning programs and textbooks call our columns, and the columns that only they have."""

import re

FIRST_SYNONYMS = {
    "id": "activity id, task id, activity, task",
    "after": "predecessors, predecessor, depends on",
    "part of": "parent",
    "resource": "resources",
    "materials": "material",
    "cost": "lump cost",
}
"""Those of the first release."""

SYNONYMS = {
    "name": "task name, activity name, task, activity, subtask, title, primary column, primary, task title, job name, "
    "activity description, task description, description, work package, job, step, operation, item,  "
    "vorgangsname, vorgang, nom de la tâche, nom, tâche, nombre de tarea, nombre, tarea, actividad",
    "note": "notes, comment, comments, remark, remarks, description",
    "after": "predecessor details, immediate predecessors, immediate predecessor, dependencies, dependency, depends, "
    "dependent on, depends upon, predecessor ids, predecessor id, predecessor activities, predecessor activity, "
    "predecessor tasks, predecessor task, preceding activities, preceding activity, preceding tasks, preceding task, "
    "preceded by, precedence, precedents, prerequisites, prerequisite, blocked by, follows, must follow, preds, pred, "
    "deps, wbs predecessors, vorgänger, prédécesseurs, predecesoras, predecessoras",
    "successors": "successor details, successors, successor, immediate successors, immediate successor, successor ids, "
    "successor id, followed by, precedes, blocks, blocking, succ, nachfolger, successeurs, sucesoras",
    "lag": "lag, lag days, lag time",
    "max_lag": "max lag, maximum lag",
    "link type": "link type, relationship type, relationship, dependency type, relation",
    "resource": "resource names, resource name, assigned to, assignee, assignees, assigned, assigned resources, "
    "resource ids, resource id, who, done by, worker, person, machine, resource initials, ressourcennamen, "
    "ressourcen, noms ressources, ressources, nombres de los recursos, recursos",
    "duration": "original duration, planned duration, durations, duration days, duration hours, duration weeks, "
    "duration in days, duration in weeks, duration in hours, estimated duration, expected duration, normal duration, "
    "task duration, activity duration, at completion duration, activity time, task time, normal time, expected time, "
    "estimated time, time required, completion time, processing time, dur, dauer, durée, duración, duração",
    "rate": "day rate, daily rate, rate per day, cost per day, daily cost, standard rate, std rate, hourly rate, "
    "rate per hour, cost per hour, weekly rate, rate per week, cost per week, rates, rate day, cost day",
    "cost": "fixed cost, fixed costs, lump sum, costs, normal cost, task cost, activity cost, feste kosten, kosten",
    "release": "release date, start no earlier than, not before, start after, available from",
    "deadline": "finish by, finish no later than, must finish by, complete by, deadline date, deadlines",
    "due": "due date, target finish",
    "late": "late cost, lateness cost, late penalty",
    "early": "early cost, earliness cost",
    "capacity": "max units, maximum units, units available, available units, max units time",
    "price": "unit price, unit cost",
    "part of": "parent id, parent task",
    "start": "start date, begin date, begin, planned start, scheduled start, project start, calendar start, anfang",
    "finish": "finish, finish date, end date, end, planned finish, scheduled finish, ende",
    "days": "working days, calendar days",
    "holidays": "holiday, calendar holidays",
    "now": "status date, data date",
    "actual start": "actual start date",
    "actual finish": "actual finish date, actual end",
    "number": "#, no, nr, number, task no, task number, activity no, activity number, activity code, task code, code, "
    "row, row id, row number, ref, letter, label, key, s no, sr no, unique id, uid",
    "outline level": "outline level, indent, indent level, wbs level, hierarchy level, gliederungsebene",
    "outline number": "outline number, wbs, wbs code, wbs number, wbs no, wbs id, outline, psp code",
    "constraint": "constraint type, primary constraint, constraint",
    "constraint date": "constraint date, primary constraint date",
    "milestone": "milestone, activity type, task type",
    "summary": "summary, is summary",
    "units": "units, assignment units",
    "assignments": "assignments",
    "active": "active, is active, aktiv, actif",
}
"""By column, the best first. One counts only where the table has no better header for its column."""

DURATIONS_AT_A_PINCH = "days, time, weeks, hours, months, working days, length, estimate, most likely, effort, work"
"""These are the duration only if they hold numbers and no other column is."""

CAPACITIES = {"available", "numberavailable", "availability", "quantity", "qty", "count", "headcount", "size"}
"""Only in a table of resources."""

EVENTS = (("i", "j"), ("from", "to"), ("tail", "head"), ("fromnode", "tonode"), ("startnode", "endnode"))
"""The headers of an arrow's two ends."""

TASK_TYPES = {"task", "milestone", "summary", "phase", "heading"}

COUNTS_NOTHING_HELD = re.compile(
    r"prio|rank|order|seq|sort|index|(^|row|line|item|task)(id|no|nr|num)|number$|level|phase|stage|sprint|group|zone"
    r"|floor|storey|plot|room|area|version|rev$|risk|score|point|weight|status|categ|type|class|critical|colou?r|percent|slack|float"
    r"|start|finish|^[el][sf]t?$|^[tf]f$|^t?[abemop]$|timistic|likely|varian|deviat|mean|min$|max$|dur|time|effort|work"
    r"|hour|day|week|month|quarter|year|quantity|qty|node|event|^column|^text|^flag|^$"
)
"""Headers of small whole numbers that are no units of a resource."""

LOOKS_LIKE = {
    "links": re.compile(
        r"pred|succ|depend|preced|prereq|follow|block|^after|before|link$(?<!weblink)|^lag|wait|overlap"
    ),
    "people": re.compile(
        r"resourc|assign|owner|responsib|crew|team|worker|staff|people|person|labou?r|trade|contractor|machine|equipm"
        r"|manpower|^men$|^r\d+$|^who|coordinator|^role|^lead$|^skill"
    ),
    "money": re.compile(r"cost|rate$|^rate|price|budget|fee$|wage|salar|penalt|amount|expens|bonus|revenue|crash"),
    "limits on dates": re.compile(
        r"deadline|constraint|nolater|noearlier|must|^due|availab|daysoff|vacation|^calendar|^earliest|^latest|^leave"
    ),
    "a rule on which work is done": re.compile(r"^optional|^repe[at]|^recur|^alternative"),
    "progress": re.compile(r"complet(e|ed|ion)$|progress|actual|remaining|^done$"),
}
"""By what a column of notes may really hold: a pattern for its header, without spaces."""
