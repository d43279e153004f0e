// A saved page holds its film, and opens at the end, where the counts are the report's.

const saved = JSON.parse(byId("film").textContent);
if (saved) {
  const player = new Player();
  player.time = saved.end;
  player.take(saved);
  player.offerSpeeds(player.naturalSpeed());
} else {
  new LivePlayer();
}
