// This file lays a network out in columns, left to right in the order in which things are made.
// Species stand in the even columns, and the hubs of reactions in the odd ones. An edge that skips
// a column passes through a waypoint there, and like edges of one species share their waypoints.

const [LEAST_GAP, MOST_GAP, HUB_SIZE, SWEEPS] = [34, 400, 14, 10];

// Each species has a `width` and a `height`, and each hub lists species as its `reactants` and
// `products`. This gives them all an `x` and a `y`, and returns the edges from species to hubs.
function arrange(species, hubs) {
  assignColumns(species, hubs);
  const nodes = [];
  const enrol = (node, margin) => {
    nodes.push(Object.assign(node, { margin, y: 0, before: [], after: [] }));
    return node;
  };
  const join = (first, second) => {
    const [left, right] = first.column < second.column ? [first, second] : [second, first];
    left.after.push(right);
    right.before.push(left);
  };
  for (const node of species) enrol(Object.assign(node, { waypoints: new Map() }), 10);
  const edges = [];
  for (const hub of hubs) {
    enrol(Object.assign(hub, { width: HUB_SIZE, height: HUB_SIZE }), 8);
    for (const made of [false, true]) {
      const side = made ? hub.products : hub.reactants;
      for (const node of new Set(side)) {
        const way = [node];
        const step = Math.sign(hub.column - node.column);
        for (let column = node.column + step; column !== hub.column; column += step) {
          const key = `${made} ${column}`;
          if (!node.waypoints.has(key)) {
            node.waypoints.set(key, enrol({ column, width: 0, height: 0 }, 5));
            join(way.at(-1), node.waypoints.get(key));
          }
          way.push(node.waypoints.get(key));
        }
        join(way.at(-1), hub);
        const copies = side.filter((other) => other === node).length;
        edges.push({ node, hub, made, copies, way: way.slice(1) });
      }
    }
  }
  position(nodes);
  return edges;
}

// Each hub stands just after the last of its reactants, and its new products just after it.
function assignColumns(species, hubs) {
  const users = new Map(species.map((node) => [node, []]));
  const made = new Set(hubs.flatMap((hub) => hub.products));
  for (const item of [...species, ...hubs]) item.column = undefined;
  for (const hub of hubs) for (const node of new Set(hub.reactants)) users.get(node).push(hub);
  const placed = (item) => item.column !== undefined;
  const given = [];
  // A part of a network may lack the way to some species, which then count as given.
  const first = species.filter((node) => node.initial || !made.has(node));
  for (const seeds of [first, ...hubs.map((hub) => hub.reactants)]) {
    const queue = [...new Set(seeds)].filter((node) => !placed(node));
    given.push(...queue);
    for (const node of queue) node.column = 0;
    for (const node of queue) {
      for (const hub of users.get(node)) {
        if (placed(hub) || !hub.reactants.every(placed)) continue;
        hub.column = Math.max(...hub.reactants.map(({ column }) => column)) + 1;
        for (const product of hub.products) {
          if (placed(product)) continue;
          product.column = hub.column + 1;
          queue.push(product);
        }
      }
    }
  }
  // A fuel waits beside its first reaction, and not at the far left.
  for (const node of given.filter((node) => users.get(node).length)) {
    node.column = Math.min(...users.get(node).map(({ column }) => column)) - 1;
  }
}

// Sweeps to and fro, and draws each node level with its neighbours.
function position(nodes) {
  const count = nodes.reduce((most, { column }) => Math.max(most, column + 1), 0);
  const columns = Array.from({ length: count }, () => []);
  for (const node of nodes) columns[node.column].push(Object.assign(node, { wish: 0 }));
  columns.forEach(stack);
  for (let sweep = 0; sweep < 2 * SWEEPS; sweep++) {
    const rightwards = sweep % 2 === 0;
    for (const column of rightwards ? columns : [...columns].reverse()) {
      for (const node of column) {
        const behind = rightwards ? node.before : node.after;
        const pulls = sweep < SWEEPS && behind.length ? behind : [...node.before, ...node.after];
        node.wish = pulls.length ? sum(pulls.map(({ y }) => y)) / pulls.length : node.y;
      }
      stack(column.sort((a, b) => a.wish - b.wish));
    }
  }
  let left = 0;
  columns.forEach((column, place) => {
    const width = column.reduce((most, node) => Math.max(most, node.width), 0);
    // An edge runs level through a column of species, for `lane` to each side of its middle.
    const lane = place % 2 ? 0 : width / 2;
    for (const node of column) Object.assign(node, { x: left + width / 2, lane });
    // Many steep edges in a narrow gap could not be told apart.
    const climb = sum(column.flatMap((node) => node.after.map(({ y }) => Math.abs(y - node.y))));
    left += width + Math.min(Math.max(LEAST_GAP, 1.5 * Math.sqrt(climb)), MOST_GAP);
  });
}

// Puts nodes, in order, as near to their wishes as can be, by pooling those that collide.
function stack(column) {
  const pools = [];
  const top = (pool) => pool.total / pool.nodes.length;
  let depth = 0;
  for (const node of column) {
    const half = node.height / 2 + node.margin;
    node.y = depth + half;
    depth += 2 * half;
    pools.push({ total: node.wish - node.y, nodes: [node] });
    while (pools.length > 1 && top(pools.at(-2)) > top(pools.at(-1))) {
      const { total, nodes } = pools.pop();
      pools.at(-1).total += total;
      pools.at(-1).nodes.push(...nodes);
    }
  }
  for (const pool of pools) for (const node of pool.nodes) node.y += top(pool);
}
