"use strict";
// The Gantt chart as plotly's traces. Only one page of rows is drawn at a time, so thousands of tasks stay quick.
const data = JSON.parse(document.getElementById("data").textContent);
const ROWS = 50, RED = "#c62828";
const closedPeriods = new Map(data.closed), onChain = new Set(data.chain);
const wholeTime = [-data.end * 0.005, data.end * 1.01];

function timeAxis([low, high]) {
  const axis = { range: [low, high], zeroline: false, gridcolor: "#e6e6e6" };
  if (!data.dates) return axis;
  const days = [];
  for (let day = Math.max(0, Math.ceil(low)); day <= Math.min(high, data.dates.length - 1); day++) days.push(day);
  const weekday = (day) => (new Date(data.dates[day]).getUTCDay() + 6) % 7;
  const opensWeek = (day) => !day || weekday(day) <= weekday(day - 1);
  const opensMonth = (day) => day && data.dates[day].slice(0, 7) !== data.dates[day - 1].slice(0, 7);
  const all = days.length <= 14 ? days : days.filter(days.length <= 150 ? opensWeek : opensMonth);
  const ticks = all.filter((_, index) => index % Math.ceil(all.length / 10) === 0);
  return { ...axis, tickvals: ticks, ticktext: ticks.map((day) => data.dates[day]) };
}

function layoutOf(height, more) {
  const margin = { l: 70, r: 35, t: 30, b: 30 };
  return { height, margin, showlegend: false, font: { size: 11 }, xaxis: timeAxis(wholeTime), ...more };
}

function boxes(list, more) {
  const [base, x, y] = [(box) => box.start, (box) => box.finish - box.start, (box) => box.y].map((of) => list.map(of));
  return { type: "bar", orientation: "h", base, x, y, ...more };
}

function lines(paths, line) {
  const along = (axis) => paths.flatMap((path) => [...path.map((point) => point[axis]), null]);
  return { type: "scatter", mode: "lines", hoverinfo: "skip", x: along(0), y: along(1), line };
}

function shapesOf(rows, first, shown) {
  const shapes = { work: [], milestones: [], pauses: [], setups: [], shades: [] };
  rows.forEach((row, offset) => {
    const y = first + offset;
    for (const name of rows.length <= ROWS ? row.resources : [])
      for (const [a, b] of closedPeriods.get(name) ?? [])
        shapes.shades.push([[a, y - 0.5], [b, y - 0.5], [b, y + 0.5], [a, y + 0.5], [a, y - 0.5]]);
    for (const index of row.tasks) {
      const task = data.tasks[index], critical = shown.critical && onChain.has(index);
      const [edge, weight] = index === shown.found ? ["#000", 3] : critical ? [RED, 2] : ["#555", 0.5];
      task.parts.forEach(([start, finish], part) => {
        (start === finish ? shapes.milestones : shapes.work).push({ start, finish, y, task, edge, weight });
        if (part) shapes.pauses.push([[task.parts[part - 1][1], y], [start, y]]);
      });
      for (const [start, finish, resource] of task.setups)
        if (row.resources.includes(resource)) shapes.setups.push({ start, finish, y });
    }
  });
  return shapes;
}

function linksOf(first, count, shown) {
  const touches = (a, b) => [a, b].some((row) => row >= first && row < first + count);
  const elbow = (a, x0, b, x1) => [[x0, a], [x1, a], [x1, b - 0.35 * Math.sign(b - a)]];
  const links = data.links.filter(([a, , b]) => shown.links && count <= ROWS && touches(a, b));
  const steps = data.steps.filter(([a, b]) => shown.critical && touches(a, b));
  const chain = steps.map(([a, b]) => elbow(a, data.tasks[a].parts.at(-1)[1], b, data.tasks[b].parts[0][0]));
  return [
    { ...lines(links.map((link) => elbow(...link)), { color: "#999", width: 0.8 }), zorder: -1 },
    { ...lines(chain, { color: RED, width: 1.4 }), zorder: -1 },
  ];
}

function gantt(view, first, count, shown) {
  const rows = data.views[view].slice(first, first + count), byTask = view === "task", named = rows.length <= ROWS;
  const { work, milestones, pauses, setups, shades } = shapesOf(rows, first, shown);
  const hoverlabel = { bgcolor: "white", align: "left" };
  const details = (list) => ({ hoverinfo: "text", hovertext: list.map((box) => box.task.details), hoverlabel });
  const outline = { color: work.map((box) => box.edge), width: work.map((box) => box.weight * (named ? 1 : 0.4)) };
  const traces = [
    { ...lines(shades, { width: 0 }), fill: "toself", fillcolor: data.colours.closed, zorder: -2 },
    ...(byTask ? linksOf(first, rows.length, shown) : []),
    lines(pauses, { color: "#333", width: 1, dash: "dot" }),
    boxes(setups, { width: 0.35, marker: { color: data.colours.setup }, hoverinfo: "text", hovertext: "set-up" }),
    boxes(work, {
      width: 0.7, marker: { color: work.map((box) => box.task.colour), line: outline }, ...details(work),
      text: byTask ? [] : work.map((box) => box.task.name),
      textposition: "inside", insidetextanchor: "middle", textangle: 0,
    }),
    {
      type: "scatter", mode: "markers", x: milestones.map((box) => box.start), y: milestones.map((box) => box.y),
      marker: { symbol: "diamond", size: named ? 10 : 4, color: milestones.map((box) => box.edge) },
      ...details(milestones),
    },
  ];
  const now = { type: "line", x0: data.now, x1: data.now, yref: "paper", y0: 0, y1: 1 };
  const layout = layoutOf(named ? 70 + rows.length * (byTask ? 20 : 28) : 800, {
    barmode: "overlay", hovermode: "closest", uniformtext: { mode: "hide", minsize: 9 },
    shapes: data.now === null ? [] : [{ ...now, line: { color: "#1f6fb2", dash: "dash", width: 1.5 } }],
    margin: { l: 70, r: 35, t: 55, b: 15 },
    xaxis: { ...timeAxis(shown.time), side: "top" },
    yaxis: {
      range: [first + rows.length - 0.5, first - 0.5], fixedrange: true, automargin: true, showgrid: false,
      zeroline: false, tickvals: named ? rows.map((_, offset) => first + offset) : [],
      ticktext: rows.map((row) => row.label + " "),
    },
  });
  return [traces, layout];
}
