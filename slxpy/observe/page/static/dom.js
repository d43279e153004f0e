// Small helpers for making elements. Text always goes in as text, never as markup.

const byId = (id) => document.getElementById(id);

function make(tag, className, parent, text) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  if (text !== undefined) element.textContent = text;
  parent?.append(element);
  return element;
}

function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

function shortNumber(value) {
  return typeof value === "number" ? String(Number(value.toPrecision(8))) : String(value ?? "");
}

// An element's box, measured from the corner of `board`.
function boxWithin(board, element) {
  const outer = board.getBoundingClientRect();
  const { left, top, width, height } = element.getBoundingClientRect();
  return { x: left - outer.left, y: top - outer.top, width, height };
}

// The arrows of one board.
class Wires {
  constructor(board) {
    const holder = make("div");
    holder.innerHTML = '<svg class="wires" aria-hidden="true"></svg>';
    this.svg = holder.firstChild;
    board.prepend(this.svg);
  }

  path(outline, className) {
    const path = document.createElementNS(this.svg.namespaceURI, "path");
    path.setAttribute("d", outline);
    path.setAttribute("class", className);
    this.svg.append(path);
    return path;
  }

  // A line that ends at (x, y) with a head that points along (dx, dy).
  arrow(outline, x, y, dx, dy, className = "", size = 7) {
    const [backX, backY, half] = [x - size * dx, y - size * dy, size * 0.55];
    const corners = `${backX - half * dy} ${backY + half * dx}L${backX + half * dy} ${backY - half * dx}`;
    this.path(`M${x} ${y}L${corners}Z`, `head ${className}`);
    return this.path(outline, className);
  }
}
