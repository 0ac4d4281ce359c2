// What the parts share. A chart is a function from stored records to Plotly traces and layout, or to null when it would say nothing.

const BLUE = "#1f5fa8", RED = "#c0392b", ORANGE = "#d98200", GREEN = "#2a8a6b", GREY = "#b4bdc8";
const PALE = "rgba(31, 95, 168, 0.18)", LIGHT = "#a9c6e8", INK = "#1d2733";
let STEP = 1;  // months from row to row of the data, which says so
const rowUnit = () => (STEP === 1 ? "months" : "quarters");
const MONTH_AXIS = { type: "date", hoverformat: "%Y-%m" };
const USUAL_ROWS = 10;

const byId = (id) => document.getElementById(id);
const narrow = matchMedia("(max-width: 600px)");
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const showBanners = (id, texts) => byId(id).replaceChildren(...texts.map((text) => make("p", { className: "banner" }, text)));

// Plotly reads tags in its labels, and series and studies are named by users.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const wrap = (text) => plain(text).replace(/(.{1,48})(\s+|$)/g, "$1<br>");
const column = (rows, key) => rows.map((row) => row[key]);
const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);
const monthNumber = (month) => 12 * Number(month.slice(0, 4)) + Number(month.slice(5)) - 1;
const monthLabel = (number) => `${String(Math.floor(number / 12)).padStart(4, "0")}-${String(number % 12 + 1).padStart(2, "0")}`;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const signed = (text) => String(text).replace(/^-/, "−");
const exponent = (number) => (number === null ? "" : signed(number.toFixed(2)));

function line(rows, key, name, style = {}) {
  return { x: column(rows, "vintage"), y: column(rows, key), name, mode: rows.length > 1 ? "lines" : "markers",
    line: { color: BLUE, width: 2, ...style } };
}

function vertical(x, color, dash) {
  return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color, dash, width: 1.2 } };
}

// A chart over vintages, with the panel's changes marked.
function timeline(rows, traces, yaxis, layout = {}) {
  const changed = rows.filter((row) => row.panel_change);
  const marks = { x: column(changed, "vintage"), y: changed.map(() => 0.97), yaxis: "y2", mode: "markers",
    showlegend: false, marker: { symbol: "triangle-down", color: ORANGE, size: 8 },
    text: changed.map((row) => wrap(row.panel_change)), hovertemplate: "%{x}: %{text}<extra></extra>" };
  const shapes = [...changed.map((row) => vertical(row.vintage, ORANGE, "dot")), ...(layout.shapes ?? [])];
  return [[...traces, marks], { ...layout, shapes, yaxis, xaxis: MONTH_AXIS,
    yaxis2: { overlaying: "y", range: [0, 1], visible: false, fixedrange: true } }];
}

// Left to itself, Plotly marks a few months by days.
function monthTicks(traces) {
  const months = traces.flatMap((trace) => trace.x).toSorted();
  const span = monthNumber(months.at(-1)) - monthNumber(months[0]);
  return span > 24 ? {} : { dtick: `M${Math.ceil((span + 1) / 4)}`, tick0: months[0], tickformat: "%Y-%m" };
}

// The toolbar has the top margin to itself, and the legend goes below the axis.
function plot(element, [traces, layout], height = 330) {
  const axis = (own) => ({ automargin: true, ticklabelstandoff: 3, gridcolor: "#edf0f4", zerolinecolor: "#d5dbe2", ...own });
  const ticks = layout.xaxis?.type === "date" ? monthTicks(traces) : {};
  element.style.height = `${layout.height ?? height}px`;
  return Plotly.newPlot(element, traces, {
    height, margin: { l: 60, r: 8, t: 26, b: 30 }, font: { family: "system-ui, sans-serif", size: 12 }, hovermode: "closest",
    showlegend: true, legend: { orientation: "h", x: 0, yref: "container", y: 0, yanchor: "bottom", traceorder: "normal" },
    dragmode: narrow.matches ? false : "zoom", ...layout, xaxis: axis({ ...ticks, ...layout.xaxis }), yaxis: axis(layout.yaxis),
  }, { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] });
}

// All figures are shown or hidden before any is drawn, since that decides how wide the others are.
async function draw(figures, onPick) {
  for (const [id, figure] of figures) byId(id).closest("figure").hidden = !figure;
  await Promise.all(figures.map(async ([id, figure]) => {
    if (!figure) return Plotly.purge(id);
    const chart = await plot(byId(id), figure);
    if (onPick) chart.on("plotly_click", (event) => onPick(String(event.points[0].x).slice(0, 7)));
  }));
}

const markVintage = (id, month) => byId(id).data && Plotly.relayout(id, { shapes: [vertical(month, RED, "solid")] });

// The names of all that was ever found, given each vintage's: those of the newest first, and then by how often.
function rankFound(namesByVintage) {
  const scores = new Map();
  for (const names of namesByVintage) {
    const score = names === namesByVintage.at(-1) ? namesByVintage.length : 1;
    for (const name of names) scores.set(name, (scores.get(name) ?? 0) + score);
  }
  return [...scores.keys()].sort((a, b) => scores.get(b) - scores.get(a));
}

// The first few of `rankFound`'s names, or all of them once the box in that label is ticked.
function chooseFound(labelId, namesByVintage, noun) {
  const names = rankFound(namesByVintage), usual = Math.max(USUAL_ROWS, namesByVintage.at(-1)?.length ?? 0);
  byId(labelId).hidden = names.length <= usual;
  byId(labelId).querySelector("span").textContent = `Show all ${names.length} ${noun} ever found`;
  return byId(labelId).querySelector("input").checked ? names : names.slice(0, usual);
}

// A strip for each row, with a cell a vintage. A row has a `label`, and `find(month)` gives a colour's place and a text, if it was found.
// The labels go above their strips, which leaves room for titles, and for the strips on a narrow screen.
function heldChart(rows, months, colors) {
  if (!rows.length || months.length < 2) return null;
  const first = monthNumber(months[0]), tested = new Set(months);
  const calendar = range(monthNumber(months.at(-1)) - first + 1, first).map(monthLabel);
  const cells = rows.map((row) => calendar.map((month) =>
    (tested.has(month) ? row.find(month) ?? { color: -1, text: "not found" } : { color: -2, text: "not tested" })));
  const scale = ["#fff", "#eef1f5", ...colors];
  const strips = { type: "heatmap", x: calendar, y: range(rows.length), z: cells.map((row) => row.map((cell) => cell.color + 2)),
    text: cells.map((row) => column(row, "text")), hovertemplate: "%{x}: %{text}<extra></extra>",
    zmin: -0.5, zmax: scale.length - 0.5, showscale: false, ygap: 21,
    colorscale: scale.flatMap((color, i) => [[i / scale.length, color], [(i + 1) / scale.length, color]]) };
  const annotations = rows.map((row, i) => ({ text: row.label, xref: "paper", x: 0, y: i, xanchor: "left", yanchor: "bottom",
    yshift: 6, showarrow: false, borderpad: 0, font: { size: 12 } }));
  return [[strips], { height: 66 + 34 * rows.length, showlegend: false, annotations, margin: { l: 1, r: 14, t: 36, b: 30 },
    xaxis: { ...MONTH_AXIS, showgrid: false, ticks: "outside" }, yaxis: { autorange: "reversed", visible: false, fixedrange: true } }];
}

// Series by their codes, and by their titles where there is room.
function labelSeries(names, titles) {
  const gloss = names.some((name) => titles.has(name)) ? names.map((name) => titles.get(name) ?? name).join(" ~ ") : "";
  return plain(names.join(" ~ ")) + (narrow.matches ? "" : `   <span style="color:#566372">${plain(gloss)}</span>`);
}
