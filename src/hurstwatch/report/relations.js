// The relations: which held when, and each one through time beside its series.

const SERIES_COLORS = [BLUE, ORANGE, GREEN, "#8a4fa3", RED, "#17a2b8", "#7a5c3e", "#566372"];
const LIGHT = "#a9c6e8";
const KINDS = { stationary: "The gap is stationary", slow: "The gap returns, but slowly",
  wandering: "The gap only wanders less than its series" };
const TRENDS = { n: "zero", c: "its mean", ct: "its straight-line trend" };

const monthNumber = (month) => 12 * Number(month.slice(0, 4)) + Number(month.slice(5)) - 1;
const monthLabel = (number) => `${String(Math.floor(number / 12)).padStart(4, "0")}-${String(number % 12 + 1).padStart(2, "0")}`;
const rowLabel = (month) => (STEP === 1 ? month : `${month.slice(0, 4)}Q${Math.ceil(month.slice(5) / 3)}`);
const listRows = (row) => range(row.n_months).map((i) => monthNumber(row.first_month) + STEP * i);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const centre = (values, middle = mean(values)) => values.map((value) => value - middle);
const deviation = (values) => Math.sqrt(mean(centre(values).map((value) => value ** 2)));
const signed = (text) => String(text).replace(/^-/, "−");
const brief = (number, digits = 3) => (number === null ? "?" : signed(Number(number.toPrecision(digits))));
const grade = (relation) => (relation.kind === "wandering" ? "loose tie" : relation.is_firm ? "firm" : "close call");
const exponent = (number) => (number === null ? "" : signed(number.toFixed(2)));

// A series as the study saw it in one vintage: replay its patches (see levels.py), bridge gaps, cut, take logs.
function readSeries(patches, row, inLogs) {
  const known = new Map();
  for (const [vintage, distances, values] of patches) {
    if (vintage > row.vintage) break;
    let month = 0;
    distances.forEach((distance, i) => known.set(month += distance, values[i]));
  }
  const nearest = (month, way) => [0, 1, 2].map((n) => month + way * n * STEP).find((m) => (known.get(m) ?? null) !== null);
  return listRows(row).map((month) => {
    const before = nearest(month, -1), after = nearest(month, 1);
    const share = before === after ? 0 : (month - before) / (after - before);
    const value = (1 - share) * known.get(before) + share * known.get(after);
    return inLogs ? Math.log(value) : value;
  });
}

function fitLine(values) {
  const times = centre(range(values.length)), middle = mean(values);
  const slope = sum(values.map((value, i) => value * times[i])) / sum(times.map((time) => time ** 2));
  return times.map((time) => middle + slope * time);
}

// Series of like size share an axis in their own units. Others are standardised, and hovering gives their values.
function seriesChart(names, columns, months, inLogs) {
  const spreads = columns.map(deviation), levels = columns.map(mean);
  const least = Math.min(...spreads);
  const alike = Math.max(...spreads) < 2 * least && Math.max(...levels) - Math.min(...levels) < 3 * least;
  const traces = columns.map((values, i) => ({ x: months, name: plain(names[i]), mode: "lines", customdata: values,
    y: alike ? values : centre(values).map((value) => value / spreads[i]), hovertemplate: "%{customdata:.5~g}",
    line: { color: SERIES_COLORS[i % SERIES_COLORS.length], width: 1.3 } }));
  const units = alike ? (inLogs ? "logs" : "own units") : (inLogs ? "logs, standardised" : "standardised");
  return [traces, { hovermode: "x unified", xaxis: MONTH_AXIS, yaxis: { title: { text: units } } }];
}

function combinationChart(relation, weights, columns, months, inLogs) {
  const values = months.map((_, t) => sum(columns.map((series, i) => weights[i] * series[t])));
  const trend = relation.trend ?? "ct", level = trend === "c" ? mean(values) : 0;
  const traces = [
    { x: months, y: values, name: "the relation", mode: "lines", line: { color: INK, width: 1.2 }, hovertemplate: "%{y:.4~g}" },
    { x: months, y: trend === "ct" ? fitLine(values) : values.map(() => level), name: TRENDS[trend], mode: "lines", hoverinfo: "skip",
      line: { color: RED, width: 1, dash: "dash" } },
  ];
  const units = inLogs ? "logs" : `units of ${plain(relation.series[0])}`;
  return [traces, { hovermode: "x unified", xaxis: MONTH_AXIS, yaxis: { title: { text: units }, zeroline: false } }];
}

function describeRelation(relation, row) {
  const weights = relation.terms.map(([, low, high], i) => `${relation.series[i]} ${brief(low)} to ${brief(high)}`).slice(1);
  const suspect = relation.series.filter((name) => row.suspects?.includes(name));
  return `${KINDS[relation.kind] ?? "The gap's memory"}: d = ${exponent(relation.d)}, against `
    + `${relation.terms.map((term) => exponent(term[3])).join(", ")} for its series. `
    + (relation.kind === "stationary" && relation.d >= 0.5 ? "Gradual error correction explains that d better than long memory does. " : "")
    + `p = ${brief(row.test.steps[relation.step - 1], 2)} in the search, ${brief(relation.p_value, 2)} by itself. `
    + `90% interval of the weight${weights.length > 1 ? "s" : ""}: ${weights.join("; ")}.`
    + (suspect.length ? ` Mind the suspect values in ${suspect.join(", ")}.` : "");
}

// Relations that were firm for a while in the three years before and whose series no relations link now, each with its last firm vintage.
function listLost(study, row) {
  const age = (other) => monthNumber(row.vintage) - monthNumber(other.vintage);
  const sightings = study.rows.filter((other) => age(other) > 0 && age(other) <= 36)
    .flatMap((then) => (then.relations ?? []).filter((relation) => relation.is_firm).map((relation) => ({ relation, then })));
  const latest = new Map(sightings.map((sighting) => [sighting.relation.name, sighting]));
  return [...latest.values()].filter(({ relation }) =>
    sightings.filter((sighting) => sighting.relation.name === relation.name).length >= 3
    && relation.series.every((name) => row.members.includes(name))
    && !row.relations?.some((found) => relation.series.every((name) => (found.family ?? found.series).includes(name))));
}

// A series may have been rebased since a relation was weighed. Its weight then scales as its spread has.
function carryWeights(relation, then, row, read) {
  const first = [then.first_month, row.first_month].sort()[1], last = [then.last_month, row.last_month].sort()[0];
  const shared = { first_month: first, n_months: Math.floor((monthNumber(last) - monthNumber(first)) / STEP) + 1 };
  const ratios = relation.series.map((name) =>
    deviation(read(name, { ...then, ...shared })) / deviation(read(name, { ...row, ...shared })));
  return relation.terms.map(([weight], i) => weight * ratios[i] / ratios[0]);
}

// The names of all relations ever found: those of the newest vintage first, and then by how often.
function rankRelations(tested) {
  const scores = new Map();
  for (const row of tested) {
    const score = row === tested.at(-1) ? tested.length : 1;
    for (const { name } of row.relations ?? []) scores.set(name, (scores.get(name) ?? 0) + score);
  }
  return [...scores.keys()].sort((a, b) => scores.get(b) - scores.get(a));
}

function heldChart(tested, names, titles, isNarrow) {
  if (!names.length || tested.length < 2) return null;
  const first = monthNumber(tested[0].vintage), rows = new Map(tested.map((row) => [row.vintage, row]));
  const calendar = range(monthNumber(tested.at(-1).vintage) - first + 1, first).map(monthLabel);
  const cell = (name, month) => {
    const found = rows.get(month)?.relations?.find((relation) => relation.name === name);
    if (!found) return rows.has(month) ? { state: 1, text: "not found" } : { state: 0, text: "not tested" };
    const lines = [grade(found), ...found.series.map((series) => titles.get(series) ?? series)];
    return { state: found.is_firm ? 3 : 2, text: `${lines.map(plain).join("<br>")}<br>${wrap(found.formula)}` };
  };
  const cells = names.map((name) => calendar.map((month) => cell(name, month)));
  const map = { type: "heatmap", x: calendar, y: names.map(plain), z: cells.map((row) => column(row, "state")),
    text: cells.map((row) => column(row, "text")), hovertemplate: "%{x}: %{text}<extra></extra>",
    zmin: -0.5, zmax: 3.5, showscale: false, ygap: 21,
    colorscale: ["#fff", "#eef1f5", LIGHT, BLUE].flatMap((color, i) => [[i / 4, color], [(i + 1) / 4, color]]) };
  const members = new Map(tested.flatMap((row) => row.relations ?? []).map((found) => [found.name, found.series]));
  const gloss = (name) => members.get(name).toSorted().flatMap((series) => titles.get(series) ?? []).join(", ");
  const label = (name) => plain(name) + (isNarrow ? "" : `   <span style="color:#566372">${plain(gloss(name))}</span>`);
  return [[map], heldLayout(names.map(label))];
}

// The names go above their rows, which leaves room for the titles, and for the rows on a narrow screen.
function heldLayout(labels) {
  const annotations = labels.map((text, i) => ({ text, xref: "paper", x: 0, y: i, xanchor: "left", yanchor: "bottom",
    yshift: 6, showarrow: false, borderpad: 0, font: { size: 12 } }));
  return { height: 66 + 34 * labels.length, showlegend: false, annotations, margin: { l: 1, r: 14, t: 36, b: 30 },
    xaxis: { ...MONTH_AXIS, showgrid: false, ticks: "outside" },
    yaxis: { type: "category", autorange: "reversed", visible: false, fixedrange: true } };
}
