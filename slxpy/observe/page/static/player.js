// The controls: play, pause, speed, the slider and the clock.

const SECONDS_A_PLAY = 60;
const MOST_INSTANTS_A_SECOND = 3; // at first, so that the eye can follow

function roundSpeed(speed) {
  const power = 10 ** Math.floor(Math.log10(speed));
  return Number((power * [5, 2, 1].find((step) => step * power <= speed * 1.0001)).toPrecision(1));
}

class Player {
  constructor() {
    this.film = new Film();
    this.time = 0;
    this.isPlaying = false;
    byId("play").onclick = () => this.setPlaying(!this.isPlaying);
    byId("slider").oninput = (event) => this.seek(Number(event.target.value));
    byId("back").onclick = () => this.step(-1);
    byId("forward").onclick = () => this.step(1);
    byId("speed").onchange = (event) => this.setSpeed(Number(event.target.value));
    byId("clock").onchange = ({ target }) => {
      const time = target.value.trim() === "" ? NaN : Number(target.value);
      target.blur();
      this.seek(Number.isFinite(time) ? time : this.time);
    };
    new ResizeObserver(() => requestAnimationFrame(() => this.film.data && this.layOut())).observe(byId("animation"));
  }

  take(data) {
    this.film.take(data);
    byId("animation").hidden = !(data.live || data.entities.length || data.blocks.length || data.lines.length);
    byId("slider").max = data.end;
    const missing = [[data.leftOut, "entities"], [data.blocksLeftOut, "blocks"]].filter(([count]) => count);
    setText(byId("left-out"), missing.map(([count, what]) => `${count} more ${what} are not drawn.`).join(" "));
    this.layOut();
  }

  // Draws the boards afresh if their width or their parts have changed.
  layOut() {
    const { data } = this.film;
    const arrows = mainFlows(data.flows).map(([from, to]) => `${from}-${to}`).sort();
    const plan = JSON.stringify([byId("animation").clientWidth, data.entities, arrows, data.blocks, data.lines]);
    if (plan === this.plan) return;
    this.plan = plan;
    this.views = [new FlowView(byId("flow"), data), new DiagramView(byId("diagram"), data)];
    this.show(false);
  }

  naturalSpeed() {
    const { instants, data } = this.film;
    const gap = instants.length > 1 ? (instants.at(-1) - instants[0]) / (instants.length - 1) : Infinity;
    return roundSpeed(Math.min(data.end / SECONDS_A_PLAY, gap * MOST_INSTANTS_A_SECOND) || 1);
  }

  offerSpeeds(chosen) {
    const speeds = new Set([chosen]);
    const middle = Number.isFinite(chosen) ? chosen : 100;
    const fastest = Math.max(100 * middle, this.film.data.end / 5);
    for (let speed = roundSpeed(middle / 20); speed <= fastest && speeds.size < 40; speed = roundSpeed(speed * 2.6)) {
      speeds.add(speed);
    }
    const words = (speed) => (Number.isFinite(speed) ? `${shortNumber(speed)} / s` : "full");
    const options = [...speeds].sort((a, b) => a - b).map((speed) => new Option(words(speed), speed));
    byId("speed").replaceChildren(...options);
    byId("speed").value = this.speed = chosen;
  }

  setSpeed(speed) {
    this.speed = speed;
  }

  setPlaying(isPlaying) {
    if (isPlaying && this.isAtTheEnd()) this.time = Math.max(0, this.film.data.base?.time ?? 0);
    this.markPlaying(isPlaying);
    this.show(false);
  }

  isAtTheEnd() {
    return this.time >= this.film.data.end;
  }

  markPlaying(isPlaying) {
    if (isPlaying === this.isPlaying) return;
    this.isPlaying = isPlaying;
    setText(byId("play"), isPlaying ? "Pause" : "Play");
    cancelAnimationFrame(this.frame);
    let before = performance.now();
    const tick = () => {
      const now = performance.now();
      this.frame = requestAnimationFrame(tick);
      this.advance(Math.min(Math.max(now - before, 1), 250) / 1000); // a hidden tab does not leap ahead
      before = now;
    };
    if (isPlaying) this.frame = requestAnimationFrame(tick);
  }

  advance(seconds) {
    this.time = Math.min(this.film.data.end, this.time + seconds * this.speed);
    this.show(true);
    if (this.isAtTheEnd()) this.markPlaying(false);
  }

  seek(time, isSmooth = false) {
    this.time = Math.max(0, Math.min(this.film.data.end, time));
    this.show(isSmooth);
  }

  step(direction) {
    if (this.isPlaying) this.setPlaying(false);
    this.seek(this.film.neighbour(this.shown, direction), true);
  }

  show(isSmooth) {
    const { time, stage, isStill } = this.film.at(this.time);
    const { base, reelEnd, end } = this.film.data;
    this.shown = time;
    for (const view of this.views) view.show(stage, isSmooth);
    byId("slider").value = this.time;
    byId("animation").dataset.time = time;
    if (document.activeElement !== byId("clock")) {
      byId("clock").value = this.isPlaying ? time.toFixed(end >= 1e5 ? 0 : end >= 10 ? 2 : 5) : shortNumber(time);
    }
    const isWithin = time < end && !this.film.data.live;
    byId("report").style.cssText = isWithin ? `--playhead:${(100 * time) / end}%;--playhead-shown:1` : "";
    const reel = base && reelEnd >= base.time ? ` Every event is kept from ${shortNumber(base.time)} to ${shortNumber(reelEnd)}.` : "";
    const notice = this.trouble ?? (isStill ? `This part of a long run is shown as exact counts at spaced moments.${reel}` : "");
    byId("notice").hidden = !notice;
    setText(byId("notice"), notice);
  }
}
