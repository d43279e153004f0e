// The player while the model runs: its controls steer the model, and it can look back meanwhile.

const POLL_MILLISECONDS = 100;

class LivePlayer extends Player {
  constructor() {
    super();
    this.isRunning = true;
    this.isFollowing = true;
    this.edition = 0;
    this.orderedAt = -Infinity;
    byId("follow").onclick = () => this.seek(Infinity);
    this.poll();
  }

  async poll() {
    const query = `reel=${this.film.data?.reel ?? 0}&cursor=${this.film.cues.length}&report=${this.edition}`;
    let news;
    try {
      news = await (await fetch(`news?${query}`)).json();
    } catch {
      this.trouble = "The run has stopped serving this page. What it sent can still be played.";
      this.isRunning = false;
    }
    if (news) this.hear(news);
    byId("follow").hidden = !this.isRunning;
    if (this.isRunning) setTimeout(() => this.poll(), POLL_MILLISECONDS);
    else if (this.film.data) this.finish();
  }

  hear(news) {
    this.take(news);
    if (news.report) {
      // The server's own templates made these, and escaped every value in them.
      this.edition = news.report.edition;
      byId("summary").innerHTML = news.report.summary;
      byId("report").innerHTML = news.report.body;
    }
    this.isRunning = !news.live.ended;
    if (performance.now() - this.orderedAt > 1000) { // another tab may have steered the model
      const speed = news.live.speed ?? Infinity;
      if (speed !== this.speed) this.offerSpeeds(speed);
      if (this.isRunning) this.markPlaying(!news.live.held);
    }
    if (this.isFollowing) this.time = news.end;
    this.show(true);
  }

  finish() {
    this.film.data.live = null;
    if (this.isFollowing) this.markPlaying(false);
    if (!Number.isFinite(this.speed)) this.offerSpeeds(this.naturalSpeed());
    byId("animation").hidden = false;
    byId("animation").dataset.ended = true;
    this.show(false);
  }

  order(order) {
    if (!this.isRunning) return;
    this.orderedAt = performance.now();
    fetch("pace", { method: "POST", body: JSON.stringify(order) }).catch(() => {}); // poll tells of it
  }

  setSpeed(speed) {
    super.setSpeed(speed);
    this.order({ speed: Number.isFinite(speed) ? speed : "full" });
  }

  setPlaying(isPlaying) {
    this.order({ held: !isPlaying });
    super.setPlaying(isPlaying);
  }

  isAtTheEnd() {
    return !this.isRunning && super.isAtTheEnd();
  }

  advance(seconds) {
    if (!(this.isRunning && this.isFollowing)) super.advance(seconds);
    if (this.time >= this.film.data.end) this.isFollowing = true;
  }

  seek(time, isSmooth) {
    this.isFollowing = time >= this.film.data.end;
    super.seek(time, isSmooth);
  }

  show(isSmooth) {
    byId("follow").setAttribute("aria-pressed", this.isFollowing);
    super.show(isSmooth);
  }
}
