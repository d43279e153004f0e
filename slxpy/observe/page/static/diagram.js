// The block diagram with its counts. A model without blocks gets the lines at which pucks wait.

const COLUMN_WIDTH = 350;
const SHORTEST_COLUMN = 9;
const LANES = 4;

// Splits the blocks into even columns, at the end of a segment where one is near.
function splitIntoColumns(blocks, most) {
  const columns = [];
  let start = 0;
  for (let left = Math.min(most, Math.ceil(blocks.length / SHORTEST_COLUMN)); left > 0; left--) {
    const even = start + Math.ceil((blocks.length - start) / left);
    const slack = left > 1 ? Math.ceil((even - start) / 3) : 0;
    const ends = [...blocks.keys()].filter((at) => !blocks[at].falls && at >= start && Math.abs(at + 1 - even) <= slack);
    const end = ends.map((at) => at + 1).sort((a, b) => Math.abs(a - even) - Math.abs(b - even))[0] ?? even;
    if (end > start) columns.push([...blocks.keys()].slice(start, end));
    start = end;
  }
  return columns;
}

class DiagramView {
  constructor(holder, data) {
    holder.replaceChildren();
    const hasBlocks = data.blocks.length > 0;
    byId("diagram-title").hidden = !hasBlocks && data.lines.length === 0;
    setText(byId("diagram-title"), hasBlocks ? "Block diagram" : "Where the pucks wait");
    this.board = make("div", "board", holder);
    this.rows = [];
    const columns = make("div", hasBlocks ? "columns" : "columns listing", this.board);
    if (hasBlocks) this.layOutBlocks(columns, data.blocks, holder.clientWidth);
    else if (data.lines.length) this.layOutLines(columns, data.lines);
    for (const row of this.rows) row.seats = boxWithin(this.board, row.seats);
    this.pucks = new Pucks(this.board);
  }

  makeColumn(parent) {
    const column = make("div", "column", parent);
    const heads = make("div", "block heads", column);
    make("span", "", heads);
    make("span", "total", heads, "total");
    make("span", "now", heads, "now");
    return column;
  }

  makeRow(column, at, shape, number) {
    const element = make("div", "block", column);
    element.dataset.block = at + 1;
    const box = make("div", `box ${shape}`, element);
    make("span", "number", box, number);
    const [total, now] = [make("span", "total", element), make("span", "now", element)];
    this.rows[at] = { element, column, box, total, current: make("span", "current", now), seats: make("span", "seats", now) };
    return box;
  }

  layOutLines(parent, lines) {
    const column = this.makeColumn(parent);
    const hasOneFile = lines.every((line) => line.file === lines[0].file);
    const order = [...lines.keys()].sort((a, b) => lines[a].file.localeCompare(lines[b].file) || lines[a].line - lines[b].line);
    for (const at of order) {
      const { file, line, text } = lines[at];
      const box = this.makeRow(column, at, "", hasOneFile ? line : `${file}:${line}`);
      make("span", "operands", box, text);
      box.title = `${file}:${line}  ${text}`;
    }
  }

  layOutBlocks(parent, blocks, room) {
    for (const members of splitIntoColumns(blocks, Math.max(1, Math.floor(room / COLUMN_WIDTH)))) {
      const column = this.makeColumn(parent);
      for (const at of members) {
        const { verb, operands, label, shape, falls } = blocks[at];
        const box = this.makeRow(column, at, shape, at + 1);
        make("b", "", box, verb);
        make("span", "operands", box, operands);
        if (label) make("span", "label", box, label);
        box.title = [label, verb, operands].filter(Boolean).join(" ");
        this.rows[at].element.classList.toggle("last", !falls && at !== members.at(-1));
      }
    }
    this.drawWires(blocks);
  }

  // A jump within a column is an arrow in its margin. Any other is written as the block's number.
  drawWires(blocks) {
    const wires = new Wires(this.board);
    const boxes = this.rows.map((row) => boxWithin(this.board, row.box));
    const isBeside = (a, b) => this.rows[a].column === this.rows[b]?.column;
    const jumps = blocks.flatMap((block, from) => block.jumps.map((to) => [from, to]));
    const far = blocks.map(() => []);
    blocks.forEach((block, at) => {
      const { x, y, width, height } = boxes[at];
      const goesOn = block.falls || block.jumps.includes(at + 1);
      if (!goesOn || at + 1 >= blocks.length) return;
      if (!isBeside(at, at + 1)) return far[at].push(at + 1);
      const [middle, top] = [x + width / 2, boxes[at + 1].y];
      wires.arrow(`M${middle} ${y + height}V${top - 3}`, middle, top, 0, 1, "", 5);
    });
    const lanes = Array.from({ length: LANES }, () => []);
    for (const [from, to] of jumps.sort((a, b) => Math.abs(a[0] - a[1]) - Math.abs(b[0] - b[1]))) {
      if (to === from + 1) continue;
      const [low, high] = [Math.min(from, to), Math.max(from, to)];
      const isFree = (lane) => lane.every((used) => used.to === to || used.high < low || used.low > high);
      const lane = isBeside(from, to) ? lanes.findIndex(isFree) : -1;
      if (lane < 0) {
        far[from].push(to);
        continue;
      }
      lanes[lane].push({ low, high, to });
      const { x, height } = boxes[from];
      const [y1, y2] = [boxes[from].y + height * 0.65, boxes[to].y + height * 0.35];
      wires.arrow(`M${x} ${y1}H${x - 9 - lane * 4}V${y2}H${x - 3}`, x, y2, 1, 0, "jump", 5);
    }
    far.forEach((targets, at) => {
      if (targets.length) make("span", "goes", this.rows[at].box, `→ ${targets.map((to) => to + 1).join(", ")}`);
    });
  }

  show(stage, isSmooth) {
    const seated = [];
    this.rows.forEach((row, at) => {
      const [current, total] = [stage.current[at] ?? 0, stage.total[at] ?? 0];
      setText(row.total, total);
      setText(row.current, current);
      row.element.classList.toggle("used", current > 0);
      row.element.classList.toggle("unreached", total === 0);
      const room = seatCount(row.seats) - (current > 99 ? 1 : 0);
      const here = occupants(stage.standers[at] ?? [], current, room);
      const indent = current > 99 ? 1 : 0;
      seated.push(...here.map((one, seat) => ({ ...one, station: at, ...seatAt(row.seats, seat + indent) })));
    });
    this.pucks.show(seated, stage.names, isSmooth);
  }
}
