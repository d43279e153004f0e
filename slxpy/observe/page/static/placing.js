// Gives each entity a column and a row: where the user said, or else along the flow of pucks.

// The flows worth an arrow: those that carry a fair share of what leaves or enters a station.
function mainFlows(flows) {
  const [leaving, entering] = [new Map(), new Map()];
  for (const [from, to, count] of flows) {
    leaving.set(from, (leaving.get(from) ?? 0) + count);
    entering.set(to, (entering.get(to) ?? 0) + count);
  }
  return flows.filter(
    ([from, to, count]) => from >= 0 && (count >= 0.12 * leaving.get(from) || count >= 0.3 * entering.get(to)),
  );
}

// Groups of stations that pucks link, each as layers by the distance from where pucks come in.
// With little room, each layer is one station, in an order that keeps a route together.
function layersOf(stations, flows, isNarrow) {
  const links = mainFlows(flows).filter(([from, to]) => stations.includes(from) && stations.includes(to));
  links.sort((a, b) => b[2] - a[2]);
  const arrivals = (station) => flows.find(([from, to]) => from < 0 && to === station)?.[2] ?? 0;
  const isFed = (station) => Number(links.some(([, to]) => to === station));
  const starts = [...stations].sort((a, b) => isFed(a) - isFed(b) || arrivals(b) - arrivals(a) || a - b);
  const [order, seen] = [[], new Set()];
  const visit = (station) => {
    if (seen.has(station)) return;
    seen.add(station);
    for (const [from, to] of links) if (from === station) visit(to);
    order.unshift(station);
  };
  starts.forEach(visit);

  const depth = new Map(order.map((station) => [station, 0]));
  const group = new Map(order.map((station) => [station, station]));
  for (const station of order) {
    for (const [from, to] of links) {
      if (from !== station) continue;
      if (order.indexOf(to) > order.indexOf(from)) depth.set(to, Math.max(depth.get(to), depth.get(from) + 1));
      const [kept, merged] = [group.get(from), group.get(to)];
      for (const [member, its] of group) if (its === merged) group.set(member, kept);
    }
  }
  if (isNarrow) {
    // Each goes after all that feed it, and those as far back as their routes begin.
    const placed = [];
    const place = (station) => {
      if (placed.includes(station)) return;
      const feeders = links.filter(([from, to]) => to === station && order.indexOf(from) < order.indexOf(to));
      feeders.map(([from]) => from).sort((a, b) => depth.get(b) - depth.get(a)).forEach(place);
      placed.push(station);
    };
    [...order].sort((a, b) => depth.get(b) - depth.get(a)).forEach(place);
    placed.forEach((station, at) => depth.set(station, at));
  }
  const groups = new Map();
  for (const station of stations) {
    const layers = groups.get(group.get(station)) ?? [];
    (layers[depth.get(station)] ??= []).push(station);
    groups.set(group.get(station), layers);
  }
  // Distances mean nothing where routes keep coming back to one station, as to a shared crew.
  const firstMet = (station) => flows.findIndex(([, to]) => to === station);
  const inFile = (layers) => layers.flat().sort((a, b) => firstMet(a) - firstMet(b)).map((station) => [station]);
  const isShared = (station) =>
    links.filter(([from, to]) => to === station && order.indexOf(from) > order.indexOf(to)).length > 1;
  return [...groups.values()]
    .map((layers) => (layers.flat().some(isShared) ? inFile(layers) : layers.filter(Boolean)))
    .sort((a, b) => b.length - a.length);
}

// A group that is wider than `columns` turns back on itself, as a furrow does.
function furrow(layers, columns) {
  const cells = [];
  let top = 0;
  for (let start = 0; start < layers.length; start += columns) {
    const band = layers.slice(start, start + columns);
    const height = Math.max(...band.map((layer) => layer.length));
    band.forEach((layer, at) => {
      const column = (start / columns) % 2 ? columns - 1 - at : at;
      layer.forEach((station, row) => cells.push([station, column, top + row + Math.floor((height - layer.length) / 2)]));
    });
    top += height;
  }
  return { cells, width: Math.min(columns, layers.length), height: top };
}

function placeStations(data, columns) {
  const places = [...data.places];
  const free = [...places.keys()].filter((station) => !places[station]);
  let top = Math.max(0, ...places.map((place) => (place ? place[1] + 1 : 0)));
  let [left, shelf] = [0, 0];
  for (const layers of layersOf(free, data.flows, columns < 4)) {
    const { cells, width, height } = furrow(layers, columns);
    if (left + width > columns) [top, left, shelf] = [top + shelf, 0, 0];
    for (const [station, column, row] of cells) places[station] = [left + column, top + row];
    [left, shelf] = [left + width, Math.max(shelf, height)];
  }
  return places;
}
