// The map: each family as a list of its series with an arc for each pair, by sector; and which pairs held when.

const TIES = ["wandering", "slow", "stationary", "broken"], TIE_COLORS = ["#d8c9a8", LIGHT, BLUE, RED];
const TIE_WORDS = ["only wanders less than its series", "comes back slowly", "comes back", "has left its level"];
const MOST_STRIPS = 150;

const namePair = (pair) => JSON.stringify(pair.series);
const describePair = (pair) => `the gap ${TIE_WORDS[TIES.indexOf(pair.kind)]} (q = ${pair.q_value})`;

function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) groups.set(key(item), [...(groups.get(key(item)) ?? []), item]);
  return groups;
}

// The SVG is stretched over the list, whose rows are equally high: row i is at y = i + 0.5.
function drawArcs(series, pairs) {
  const create = (tag, attributes) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  };
  const svg = create("svg", { viewBox: `0 0 1 ${series.length}`, preserveAspectRatio: "none" });
  for (const pair of pairs.toReversed()) {
    const [top, bottom] = pair.series.map((name) => series.indexOf(name) + 0.5).sort((a, b) => a - b);
    const reach = 0.95 * Math.sqrt((bottom - top) / Math.max(series.length - 1, 6));
    const arc = svg.appendChild(create("path", { stroke: TIE_COLORS[TIES.indexOf(pair.kind)],
      d: `M1 ${top} A${reach} ${(bottom - top) / 2} 0 0 0 1 ${bottom}` }));
    arc.appendChild(create("title", {})).textContent = `${pair.series.join(" ~ ")}: ${describePair(pair)}`;
  }
  return svg;
}

// A family stands under the sector that most of its series belong to.
function listFamilies(pairs, groups, order) {
  return [...groupBy(pairs, (pair) => pair.family).values()].map((own) => {
    const series = [...new Set(own.flatMap((pair) => pair.series))].sort((a, b) => order(a) - order(b));
    const bySize = [...groupBy(series, (name) => groups.get(name) ?? "")].sort((a, b) => b[1].length - a[1].length);
    return { series, pairs: own, sector: bySize[0][0] };
  }).sort((a, b) => order(a.series[0]) - order(b.series[0]));
}

function drawFamily({ series, pairs, sector }, titles, groups) {
  const row = (name) => {
    const other = groups.has(name) && groups.get(name) !== sector ? groups.get(name) : "";
    const note = [titles.has(name) ? name : "", other].filter(Boolean).join(" · ");
    return make("li", {}, make("span", {}, titles.get(name) ?? name, " ", make("small", {}, note)));
  };
  return make("div", { className: "family" }, drawArcs(series, pairs), make("ul", {}, ...series.map(row)));
}

function describeMap(map) {
  if (!map) return "This vintage has no map. The next run adds it, unless the map is retired.";
  if (map.reason) return `This vintage has no map. ${map.reason}`;
  const tested = `${map.n_series} series make ${map.n_tested.toLocaleString("en")} pairs that can be tested`;
  if (!map.n_pairs) return `${tested}, and none is found to be tied.`;
  return `${tested}, and ${map.n_pairs.toLocaleString("en")} ${map.n_pairs > 1 ? "are" : "is"} found to be tied. `
    + `On average up to ${Number((100 * map.fdr).toPrecision(3))}% of such findings are chance.`
    + (map.pairs.length < map.n_pairs ? ` The ${map.pairs.length} clearest are drawn; the view pairs has all.` : "");
}

function mapPart({ maps, titles, groups }, pick) {
  const places = new Map([...groups.keys()].map((name, i) => [name, i]));
  const order = (name) => places.get(name) ?? places.size;

  function showHistory() {
    const found = new Map(maps.filter((map) => !map.reason).map((map) =>
      [map.vintage, new Map(map.pairs.map((pair) => [namePair(pair), pair]))]));
    const names = chooseFound("rare-pairs", [...found.values()].map((own) => [...own.keys()]), "pairs").slice(0, MOST_STRIPS);
    const lead = (name) => Math.min(...JSON.parse(name).map(order));
    const rows = names.sort((a, b) => lead(a) - lead(b)).map((name) => ({
      label: labelSeries(JSON.parse(name), titles),
      find(month) {
        const pair = found.get(month).get(name);
        return pair && { color: TIES.indexOf(pair.kind), text: describePair(pair) };
      },
    }));
    return draw([["held-pairs", heldChart(rows, [...found.keys()], TIE_COLORS)]], pick);
  }

  function showVintage(month) {
    const map = maps.find((candidate) => candidate.vintage === month);
    const sectors = groupBy(listFamilies(map?.pairs ?? [], groups, order), (family) => family.sector);
    byId("map-size").textContent = describeMap(map);
    byId("map-legend").hidden = !sectors.size;
    byId("families").replaceChildren(...[...sectors].map(([sector, families]) => make("section", {},
      groups.size ? make("h4", {}, sector || "other") : "", ...families.map((family) => drawFamily(family, titles, groups)))));
    showBanners("map-doubts", map?.warnings ?? []);
    return markVintage("held-pairs", month);
  }

  return { showHistory, showVintage };
}
