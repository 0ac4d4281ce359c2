// The relations: which held when, and each one through time beside its series.

const SERIES_COLORS = [BLUE, ORANGE, GREEN, "#8a4fa3", RED, "#17a2b8", "#7a5c3e", "#566372"];
const TRENDS = { n: "zero", c: "its mean", ct: "its straight-line trend" };

const rowLabel = (month) => (STEP === 1 ? month : `${month.slice(0, 4)}Q${Math.ceil(month.slice(5) / 3)}`);
const listRows = (row) => range(row.n_months).map((i) => monthNumber(row.first_month) + STEP * i);
const centre = (values, middle = mean(values)) => values.map((value) => value - middle);
const deviation = (values) => Math.sqrt(mean(centre(values).map((value) => value ** 2)));
const brief = (number, digits = 3) => (number === null ? "?" : signed(Number(number.toPrecision(digits))));
const grade = (relation) => (relation.kind === "wandering" ? "loose tie" : relation.is_firm ? "firm" : "close call");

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
  return `${relation.gap[0].toUpperCase()}${relation.gap.slice(1)}, against `
    + `${relation.terms.map((term) => exponent(term[3])).join(", ")} for its series. `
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

function describeTest(study, row) {
  if (!row?.test) return `There is no test for this vintage. ${row?.untested ?? row?.skipped ?? "The next run adds it."}`;
  const count = row.relations?.length ?? 0;
  return `${count || "No"} relation${count > 1 ? "s" : ""} among ${row.n_series} series${study.in_logs ? " in logs" : ""}, `
    + `${rowLabel(row.first_month)} to ${rowLabel(row.last_month)} (p = ${brief(row.test.p_value, 2)}). `
    + (count ? "The series wander; the combination beside them should keep coming back to the dashed line." : "")
    + (row.left_out ? ` Left out: ${row.left_out.map(([name, why]) => `${name} (${why})`).join("; ")}.` : "");
}

function showRelations(study, row, levels, titles) {
  for (const chart of byId("cards").querySelectorAll(".chart")) Plotly.purge(chart);
  byId("cards").replaceChildren();
  if (!row?.test) return;
  const isLogged = (name) => study.in_logs || Boolean(row.logged?.includes(name));
  const read = (name, when) => readSeries(levels.get(name), when, isLogged(name));
  const months = listRows(row).map(monthLabel);

  function addCard(relation, standing, weights, remark) {
    const logged = relation.series.filter(isLogged), inLogs = logged.length === relation.series.length;
    const card = byId("cards").appendChild(byId("card").content.firstElementChild.cloneNode(true));
    card.querySelector(".badge").textContent = standing;
    card.querySelector(".badge").dataset.standing = standing;
    card.querySelector(".formula").textContent = relation.formula
      + (inLogs ? ", in logs" : logged.length ? `, with ${logged.join(", ")} in logs` : "");
    card.querySelector(".titles").textContent = relation.series.filter((name) => titles.has(name))
      .map((name) => `${name}: ${titles.get(name)}`).join(" · ");
    card.querySelector(".aside").textContent = remark;
    const columns = relation.series.map((name) => read(name, row));
    const [left, right] = card.querySelectorAll(".chart");
    return Promise.all([plot(left, seriesChart(relation.series, columns, months, inLogs), 260),
      plot(right, combinationChart(relation, weights, columns, months, inLogs), 260)]);
  }

  return Promise.all([
    ...(row.relations ?? []).map((relation) =>
      addCard(relation, grade(relation), column(relation.terms, 0), describeRelation(relation, row))),
    ...listLost(study, row).map(({ relation, then }) => addCard(relation, "not found", carryWeights(relation, then, row, read),
      `It was last firm in vintage ${then.vintage}. The weights of that vintage are drawn on this vintage's data.`)),
  ]);
}

function relationsPart({ studies, levels, titles }, pick) {
  const tested = studies.filter((study) => study.is_tested);
  byId("tested").hidden = !tested.length;
  byId("study").append(...tested.map(({ name }) => new Option(name, name)));
  const chosen = () => tested[byId("study").selectedIndex];

  function showHistory() {
    const found = new Map(chosen().rows.filter((row) => row.test).map((row) => [row.vintage, row.relations ?? []]));
    const members = new Map([...found.values()].flat().map((relation) => [relation.name, relation.series.toSorted()]));
    const rows = chooseFound("rare", [...found.values()].map((own) => column(own, "name")), "relations").map((name) => ({
      label: labelSeries(members.get(name), titles),
      find(month) {
        const relation = found.get(month).find((own) => own.name === name);
        return relation && { color: Number(relation.is_firm), text: `${grade(relation)}<br>${wrap(relation.formula)}` };
      },
    }));
    return draw([["held", heldChart(rows, [...found.keys()], [LIGHT, BLUE])]], pick);
  }

  function showVintage(month) {
    const row = chosen().rows.find((candidate) => candidate.vintage === month);
    byId("verdict").textContent = describeTest(chosen(), row);
    const suspects = row?.suspects ? [`The panel holds suspect values, in ${row.suspects.join(", ")}.`] : [];
    showBanners("doubts", [...suspects, ...(row?.test?.warnings ?? [])]);
    return Promise.all([showRelations(chosen(), row, levels, titles), markVintage("held", month)]);
  }

  return tested.length ? { showHistory, showVintage } : null;
}
