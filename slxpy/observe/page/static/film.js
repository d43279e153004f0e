// Works out the state at any time from the reel's cues, or else from the stills. See film.py.

const [TIME, NAME, CONTENT, CAPACITY, AVAILABLE, VALUE, HOLD, WAIT, AT, UNCOUNT, RESET] = Array(11).keys();
const GAUGES = { [CONTENT]: "content", [CAPACITY]: "capacity", [AVAILABLE]: "available", [VALUE]: "value" };
const COUNTS = [...Object.values(GAUGES), "waiting", "current", "total"];

class Stage {
  constructor(still) {
    for (const name of COUNTS) this[name] = [...still[name]];
    this.names = new Map(Object.entries(still.names ?? {}).map(([puck, name]) => [Number(puck), name]));
    this.holders = []; // for each station, a Map from puck to units, in the order of coming
    this.waiters = [];
    this.standers = [];
    for (const [station, puck, units] of still.holds ?? []) this.seat(this.holders, station, puck, units);
    for (const [station, puck] of still.waits ?? []) this.seat(this.waiters, station, puck, 1);
    for (const [block, puck] of still.at ?? []) this.seat(this.standers, block, puck, 1);
  }

  seat(places, station, puck, units) {
    if (station < 0) return;
    places[station] ??= new Map();
    if (units > 0) places[station].set(puck, units);
    else places[station].delete(puck);
  }

  add(counts, station, amount) {
    if (station >= 0) counts[station] = (counts[station] ?? 0) + amount;
  }

  play(cue, station, puck, value) {
    if (cue in GAUGES) this[GAUGES[cue]][station] = value;
    else if (cue === NAME) this.names.set(puck, value);
    else if (cue === HOLD) this.seat(this.holders, station, puck, value);
    else if (cue === UNCOUNT) this.add(this.total, station, -1);
    else if (cue === RESET) this.total = [...this.current];
    else if (cue === WAIT) {
      this.add(this.waiting, station, value);
      this.seat(this.waiters, station, puck, value);
    } else if (cue === AT) {
      this.add(this.current, value, -1);
      this.seat(this.standers, value, puck, 0);
      this.add(this.current, station, 1);
      this.add(this.total, station, 1);
      this.seat(this.standers, station, puck, 1);
    }
  }
}

class Film {
  constructor() {
    this.cues = [];
    this.data = null;
  }

  // Take the whole film, or in the live view what is new of it.
  take(data) {
    if (data.reel !== this.data?.reel || !data.cursor) {
      this.cues = [];
      this.instants = data.base ? [data.base.time] : [];
      this.stage = null;
    }
    for (let at = 0; at < data.cues.length; at += 4) {
      if (data.cues[at] === TIME) this.instants.push(data.cues[at + 3]);
      this.cues.push(data.cues[at], data.cues[at + 1], data.cues[at + 2], data.cues[at + 3]);
    }
    this.data = data;
  }

  isOnReel(time) {
    const { base, reelEnd } = this.data;
    return base !== null && base.time <= time && time <= reelEnd;
  }

  // The state after all that happens at `time`, and the time that it is the state of.
  at(time) {
    if (!this.isOnReel(time)) {
      const { stills, base, reelEnd } = this.data;
      const still = stills.findLast((one) => one.time <= time) ?? stills[0];
      if (this.isOnReel(reelEnd) && base.time <= time && still.time <= reelEnd) return this.at(reelEnd);
      return { time: still.time, stage: new Stage(still), isStill: true };
    }
    if (!this.stage || time < this.played) {
      this.stage = new Stage(this.data.base);
      this.cursor = 0;
    }
    const { cues } = this;
    for (; this.cursor < cues.length; this.cursor += 4) {
      const at = this.cursor;
      if (cues[at] === TIME && cues[at + 3] > time) break;
      this.stage.play(cues[at], cues[at + 1], cues[at + 2], cues[at + 3]);
    }
    this.played = time;
    return { time, stage: this.stage, isStill: false };
  }

  // The nearest time before or after `time` at which there is something to show.
  neighbour(time, direction) {
    const moments = [...this.instants, ...this.data.stills.map((still) => still.time), this.data.end];
    const beyond = moments.filter((moment) => direction * (moment - time) > 0);
    return beyond.reduce((a, b) => (direction * (b - a) < 0 ? b : a), beyond[0] ?? time);
  }
}
