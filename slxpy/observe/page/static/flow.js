// The entities as cards, with arrows where pucks go from one to the next.

const CARD = { width: 160, narrowest: 132, height: 102, gapX: 36, gapY: 30 };

class FlowView {
  constructor(holder, data) {
    holder.replaceChildren();
    holder.hidden = data.entities.length === 0;
    const room = holder.clientWidth;
    const fitting = (width) => Math.floor((room + CARD.gapX) / (width + CARD.gapX));
    const columns = Math.max(fitting(CARD.width), Math.min(2, fitting(CARD.narrowest)), 1);
    const width = Math.min(CARD.width, Math.floor((room + CARD.gapX) / columns - CARD.gapX));
    this.entities = data.entities;
    this.board = make("div", "board", holder);
    this.boxes = placeStations(data, columns).map(([column, row]) => ({
      x: column * (width + CARD.gapX),
      y: row * (CARD.height + CARD.gapY),
      width,
      height: CARD.height,
    }));
    this.board.style.width = `${Math.max(0, ...this.boxes.map((box) => box.x + width))}px`;
    this.board.style.height = `${Math.max(0, ...this.boxes.map((box) => box.y + CARD.height))}px`;
    this.cards = data.entities.map((entity, at) => this.makeCard(entity, this.boxes[at]));
    const wires = new Wires(this.board);
    const flows = mainFlows(data.flows);
    for (const [from, to] of flows) {
      const isTwoWay = flows.some(([a, b]) => a === to && b === from);
      this.connect(wires, this.boxes[from], this.boxes[to], isTwoWay ? Math.sign(to - from) * 9 : 0);
    }
    for (const card of this.cards) card.seats = boxWithin(this.board, card.seats);
    this.pucks = new Pucks(this.board);
  }

  makeCard({ section, kind, name }, box) {
    const element = make("div", "station", this.board);
    element.style.cssText = `left:${box.x}px;top:${box.y}px;width:${box.width}px;height:${box.height}px`;
    Object.assign(element.dataset, { section, name });
    element.title = name;
    make("span", "kind", element, kind);
    make("span", "name", element, name);
    const [count, seats, status] = ["count", "seats", "status"].map((part) => make("span", part, element));
    return { element, count, seats, status };
  }

  connect(wires, from, to, shift) {
    const isSideways = Math.abs(to.x - from.x) > from.width;
    const [dx, dy] = isSideways ? [Math.sign(to.x - from.x), 0] : [0, Math.sign(to.y - from.y) || 1];
    const edge = (box, side) => [
      box.x + (box.width * (1 + side * dx)) / 2 + shift * Math.abs(dy),
      box.y + (box.height * (1 + side * dy)) / 2 + shift * Math.abs(dx),
    ];
    const [[x1, y1], [x2, y2]] = [edge(from, 1), edge(to, -1)];
    const gap = isSideways ? CARD.gapX : CARD.gapY;
    const isNear = Math.abs(to.x - from.x) < 2 * from.width + gap && Math.abs(to.y - from.y) < 2 * from.height + gap;
    const isBetween = (box) => Math.abs(box.x - from.x) < from.width && (box.y - from.y) * (box.y - to.y) < 0;
    if (isNear || (to.x === from.x && !this.boxes.some(isBetween))) {
      const reach = gap * 0.55;
      const bend = `C${x1 + reach * dx} ${y1 + reach * dy} ${x2 - reach * dx} ${y2 - reach * dy}`;
      wires.arrow(`M${x1} ${y1}${bend} ${x2 - 5 * dx} ${y2 - 5 * dy}`, x2, y2, dx, dy);
    } else {
      this.detour(wires, from, to);
    }
  }

  // To a card that is no neighbour: along the lanes between the cards, so as to cross none.
  detour(wires, from, to) {
    const offset = (this.boxes.indexOf(to) % 3) * 5 - 5; // those to one card run together
    const [x1, y1] = [from.x + from.width * 0.7 + offset, from.y + from.height];
    const lane = y1 + CARD.gapY / 2 + offset;
    this.board.style.marginBottom = `${CARD.gapY * 0.8}px`;
    if (to.y === from.y) {
      const x2 = to.x + to.width * 0.3 + offset;
      wires.arrow(`M${x1} ${y1}V${lane}H${x2}V${y1 + 5}`, x2, y1, 0, -1);
      return;
    }
    const dx = to.x > from.x || (to.x === from.x && to.x > 0) ? 1 : -1;
    const [x2, y2] = [dx > 0 ? to.x : to.x + to.width, to.y + to.height * 0.75 + offset];
    const alley = x2 - (dx * CARD.gapX) / 2 + offset;
    wires.arrow(`M${x1} ${y1}V${lane}H${alley}V${y2}H${x2 - 5 * dx}`, x2, y2, dx, 0);
  }

  show(stage, isSmooth) {
    // One who stands in a queue is drawn there, and not again at what it waits for.
    const queued = this.entities.flatMap(({ section }, at) =>
      section === "queues" || section === "user_chains" ? (stage.holders[at] ?? []) : [],
    );
    const seated = [];
    this.cards.forEach((card, at) => {
      const [content, capacity, waiting] = [stage.content[at], stage.capacity[at], stage.waiting[at] ?? 0];
      const isDown = stage.available[at] === 0;
      const holders = stage.holders[at] ?? new Map();
      const amount = content ?? stage.value[at];
      Object.assign(card.element.dataset, { content: amount ?? "", waiting });
      setText(card.count, shortNumber(amount) + (capacity == null ? "" : ` / ${capacity}`));
      const isChain = this.entities[at].section === "user_chains";
      const owner = capacity === 1 && holders.size ? stage.names.get(holders.keys().next().value) : "";
      const words = [isDown && "out of service", waiting > 0 && !isChain && `${waiting} waiting`];
      setText(card.status, words.filter(Boolean).join(" · ") || (owner ?? ""));
      card.element.classList.toggle("used", content > 0);
      card.element.classList.toggle("full", content > 0 && capacity != null && content >= capacity);
      card.element.classList.toggle("down", isDown);

      const room = seatCount(card.seats);
      const here = occupants(holders, content ?? 0, room);
      let looked = 0;
      for (const puck of stage.waiters[at]?.keys() ?? []) {
        if (here.length >= room || looked++ > 20 * room) break;
        if (!queued.some((members) => members.has(puck))) here.push({ puck, waits: true });
      }
      seated.push(...here.map((one, seat) => ({ ...one, station: at, ...seatAt(card.seats, seat) })));
    });
    this.pucks.show(seated, stage.names, isSmooth);
  }
}
