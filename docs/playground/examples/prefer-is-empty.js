// Counting every track, only to learn whether there is one.
export function run(n) {
  const playlist = new Playlist();
  for (let i = 0; i < n; i++) {
    playlist.add(playlist.size() === 0 ? 0 : 180);
  }
  return playlist;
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

  isEmpty() {
    return this.first === null;
  }
}
