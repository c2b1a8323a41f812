// The page's controls, its other charts, and printing.
const element = (id) => document.getElementById(id);
const PRINTED_WIDTH = 1030, PRINTED_ROWS = { task: 32, resource: 18 };
const CONFIG = {
  displaylogo: false, responsive: true, doubleClick: "autosize", showSendToCloud: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "autoScale2d", "toImage"]],
};
const shown = { time: wholeTime, found: -1, links: true, critical: true };

function draw() {
  const view = element("view").value, page = element("page").value;
  const [first, count] = page === "all" ? [0, data.views[view].length] : [page * ROWS, ROWS];
  [shown.links, shown.critical] = [element("links").checked, element("critical").checked];
  const [traces, layout] = gantt(view, first, count, shown);
  element("gantt").style.height = `${layout.height}px`;
  return Plotly.react("gantt", traces, layout, CONFIG);
}

function listPages() {
  const count = data.views[element("view").value].length, options = [];
  for (let first = 0; first < count; first += ROWS)
    options.push(new Option(`${first + 1} to ${Math.min(first + ROWS, count)} of ${count}`, first / ROWS));
  element("page").replaceChildren(...options, new Option("all, without names", "all"));
  element("paging").hidden = count <= ROWS;
}

function turn(by) {
  const page = element("page");
  page.selectedIndex = Math.min(Math.max(page.selectedIndex + by, 0), page.length - 2);
  draw();
}

function findNext() {
  const typed = element("find").value.trim().toLowerCase();
  const wanted = typed.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const hits = data.views.task.flatMap((row, n) => (wanted && row.label.toLowerCase().includes(wanted) ? [n] : []));
  shown.found = hits.find((index) => index > shown.found) ?? hits[0] ?? -1;
  const row = data.views[element("view").value].findIndex((each) => each.tasks.includes(shown.found));
  if (row >= 0) [element("page").value, shown.time] = [Math.floor(row / ROWS), wholeTime];
  draw();
}

function zoomed(change) {
  const chosen = change["xaxis.range"] ?? [change["xaxis.range[0]"], change["xaxis.range[1]"]];
  if (!change["xaxis.autorange"] && chosen[0] === undefined) return;
  shown.time = change["xaxis.autorange"] ? wholeTime : chosen;
  draw();
}

function addChart(parent, traces, layout, config = { displayModeBar: false }) {
  const chart = element(parent).appendChild(document.createElement("div"));
  chart.className = "chart";
  Plotly.newPlot(chart, traces, layout, config);
}

// Below the Gantt chart, charts have the width of a printed page, so they print as they show.
function panel(text) {
  const width = Math.min(PRINTED_WIDTH, element("loads").clientWidth), title = { text, x: 0, font: { size: 12 } };
  return layoutOf(130, { width, title, yaxis: { rangemode: "tozero", fixedrange: true, nticks: 3 } });
}

const curve = (x, y, line, more) => ({ type: "scatter", mode: "lines", x, y, line, hoverinfo: "y", ...more });

function drawLoadsAndStocks() {
  for (const [name, x, load, capacity] of data.loads) {
    const used = curve(x, load, { shape: "hv", color: "#1f6fb2", width: 1 }, { fill: "tozeroy" });
    addChart("loads", [used, curve(x, capacity, { shape: "hv", color: RED, dash: "dash", width: 1 })], panel(name));
  }
  for (const [name, x, stock] of data.stocks)
    addChart("stocks", [curve(x, stock, { color: "#e07b1a", width: 1 }, { fill: "tozeroy" })], panel(`stock of ${name}`));
}

function drawCashFlow() {
  const { edges, kinds, balance, present } = data.cash, widths = edges.slice(1).map((edge, n) => edge - edges[n]);
  const x = widths.map((width, n) => edges[n] + width / 2), width = widths.map((each) => 0.9 * each);
  const traces = kinds.map(([name, color, y]) => ({ type: "bar", name, x, y, width, marker: { color }, hoverinfo: "y+name" }));
  traces.push(curve(edges, balance, { color: "#555" }, { name: "balance", yaxis: "y2" }));
  if (present) traces.push(curve(edges, present, { color: RED, dash: "dash" }, { name: "present value", yaxis: "y2" }));
  addChart("cash", traces, {
    ...panel("cash flow"), height: 380, barmode: "relative", showlegend: true,
    xaxis: { ...timeAxis(wholeTime), anchor: "y2" },
    yaxis: { domain: [0.5, 1], fixedrange: true }, yaxis2: { domain: [0, 0.44], fixedrange: true },
  });
}

function drawLegend() {
  const entries = data.legend.slice(0, 21);
  if (data.closed.length) entries.push(["resource closed", data.colours.closed]);
  if (data.tasks.some((task) => task.setups.length)) entries.push(["set-up", data.colours.setup]);
  for (const [text, colour] of [...entries, ["critical chain", RED]]) {
    const entry = element("legend").appendChild(document.createElement("span"));
    entry.appendChild(document.createElement("i")).style.background = colour;
    entry.append(text);
  }
}

function drawForPrint() {
  element("printed").replaceChildren();
  for (const [view, count] of Object.entries(PRINTED_ROWS))
    for (let first = 0; first < data.views[view].length; first += count) {
      const [traces, layout] = gantt(view, first, count, shown);
      const height = 70 + (layout.height - 70) * (view === "task" ? 0.8 : 1);
      addChart("printed", traces, { ...layout, width: PRINTED_WIDTH, height }, { staticPlot: true });
    }
}

listPages();
draw().then((chart) => chart.on("plotly_relayout", zoomed));
drawLegend();
drawLoadsAndStocks();
drawCashFlow();
element("view").onchange = () => (listPages(), draw());
for (const id of ["page", "links", "critical"]) element(id).onchange = draw;
element("back").onclick = () => turn(-1);
element("on").onclick = () => turn(1);
element("find").onkeydown = (event) => event.key === "Enter" && findNext();
window.onbeforeprint = drawForPrint;
