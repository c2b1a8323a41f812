"""PyJobShop as an algorithm, for the makespan benchmarks. It needs the extra `peers`.

It is modelled the way PyJobShop's own examples do it: machines where a resource serves one activity at a
time, renewable resources otherwise, and consumable ones for stocks. Routes are not supported.
"""

import rcpspmr_evo as mr


def pyjobshop(search: mr.Search) -> None:
    """PyJobShop on OR-Tools, with the run's threads and what is left of its time."""
    with search.paused():
        from pyjobshop import Model
    instance, model = search.instance, Model()
    resources = {
        r.id: model.add_machine() if r.capacity == 1 else model.add_renewable(r.capacity) for r in instance.resources
    }
    capacity = {resource.id: resource.capacity for resource in instance.resources}
    stocks = {m.id: model.add_consumable(m.stock) for m in instance.materials if m.stock is not None}
    tasks = {activity.id: model.add_task() for activity in instance.activities}
    modes = []
    for activity in instance.activities:
        for mode in activity.modes:
            if all(units <= capacity[name] for name, units in mode.demands.items()):
                needs = [(resources[name], units * (capacity[name] > 1)) for name, units in mode.demands.items()]
                needs += [(stocks[name], amount) for name, amount in mode.materials.items()]
                model.add_mode(tasks[activity.id], [n[0] for n in needs], mode.duration, [n[1] for n in needs])
                modes.append(mode)
        for before in activity.after:
            model.add_end_before_start(tasks[before.id], tasks[activity.id])
    model.set_objective(weight_makespan=1)
    seed = search.rng.getrandbits(31)
    found = model.solve(time_limit=search.seconds_left, num_workers=search.workers, display=False, random_seed=seed)
    if found.objective < float("inf"):
        rows = [
            mr.ScheduledActivity(
                activity=activity.id,
                resource=modes[t.mode].resource,
                level=modes[t.mode].level,
                start=t.start,
                finish=t.end,
            )
            for activity, t in zip(instance.activities, found.best.tasks, strict=True)
        ]
        makespan = max(row.finish for row in rows)
        search.evaluate([search.toolbox.encode(mr.Result(schedule=rows, makespan=makespan, total_cost=makespan))])


pyjobshop.uses_threads = True
