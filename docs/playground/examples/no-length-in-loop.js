// size() walks the whole list, and is called on every iteration.
export function run(n) {
  const playlist = new Playlist();
  for (let i = 0; i < n; i++) playlist.add(i);

  let total = 0;
  for (let i = 0; i < playlist.size(); i++) total += i;
  return total;
}

class Playlist {
  first = null;

  add(seconds) {
    this.first = { seconds, next: this.first };
  }

  size() {
    let count = 0;
    for (let track = this.first; track; track = track.next) count++;
    return count;
  }
}
