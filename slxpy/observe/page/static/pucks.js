// The dots. Each keeps its colour, and glides from where its puck was to where it is.

const SEAT = 16;
const COLOURS = ["#2f6fde", "#e08a1e", "#14998a", "#d1477a", "#7a5cd6", "#5b9a2d", "#c2552b", "#2a9bc7"];

const seatsAcross = (box) => Math.max(1, Math.floor((box.width + 4) / SEAT));
const seatCount = (box) => seatsAcross(box) * Math.max(1, Math.floor(box.height / SEAT));

function seatAt(box, seat) {
  const across = seatsAcross(box);
  return { x: box.x + (seat % across) * SEAT, y: box.y + Math.floor(seat / across) * SEAT };
}

// The first of those in a place: the known pucks, then nameless dots for the rest of `content`.
function occupants(known, content, room) {
  const found = [];
  let rest = content;
  for (const [puck, units] of known) {
    if (found.length >= room) break;
    found.push({ puck });
    rest -= units;
  }
  for (; rest > 0 && found.length < room; rest--) found.push({ puck: null });
  return found;
}

class Pucks {
  constructor(board) {
    this.board = board;
    this.dots = new Map(); // by puck and station
  }

  show(seated, names, isSmooth) {
    this.board.classList.toggle("smooth", isSmooth);
    const keyOf = (one) => (one.puck === null ? `${one.x},${one.y}` : `${one.puck}@${one.station}`);
    const wanted = new Map(seated.map((one) => [keyOf(one), one]));
    const [leaving, lastSeen] = [new Map(), new Map()];
    for (const [key, dot] of this.dots) {
      if (dot.puck !== null) lastSeen.set(dot.puck, dot);
      if (wanted.has(key)) continue;
      this.dots.delete(key);
      if (dot.puck === null || leaving.has(dot.puck)) this.remove(dot, isSmooth);
      else leaving.set(dot.puck, dot);
    }
    for (const [key, one] of wanted) {
      let dot = this.dots.get(key);
      if (!dot) {
        dot = leaving.get(one.puck) ?? this.add(one, lastSeen.get(one.puck), isSmooth);
        leaving.delete(one.puck);
        this.dots.set(key, dot);
      }
      Object.assign(dot, { x: one.x, y: one.y });
      dot.element.classList.toggle("waits", Boolean(one.waits));
      dot.element.title = names.get(one.puck) ?? "";
      dot.element.dataset.station = one.station;
      Object.assign(dot.element.style, { transform: `translate(${one.x}px,${one.y}px)`, opacity: 1 });
    }
    for (const dot of leaving.values()) this.remove(dot, isSmooth);
  }

  add({ puck, x, y }, origin, isSmooth) {
    const element = make("i", "puck", this.board);
    element.style.setProperty("--colour", puck === null ? "var(--wire)" : COLOURS[puck % COLOURS.length]);
    if (isSmooth) {
      element.style.transform = `translate(${origin?.x ?? x - 2 * SEAT}px,${origin?.y ?? y}px)`;
      element.style.opacity = origin ? 1 : 0;
      element.getBoundingClientRect(); // so that the glide starts from here
    }
    return { puck, element };
  }

  remove({ element, x, y }, isSmooth) {
    if (!isSmooth) return element.remove();
    delete element.dataset.station;
    Object.assign(element.style, { transform: `translate(${x + 2 * SEAT}px,${y}px)`, opacity: 0 });
    setTimeout(() => element.remove(), 300);
  }
}
