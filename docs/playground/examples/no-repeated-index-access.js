// at(i) starts from the first track every time.
export function run(n) {
  const playlist = new Playlist();
  for (let i = 0; i < n; i++) playlist.add(i);

  let total = 0;
  for (let i = 0; i < playlist.size(); i++) total += playlist.at(i);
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

  at(index) {
    let track = this.first;
    for (let i = 0; i < index; i++) track = track.next;
    return track.seconds;
  }

  *[Symbol.iterator]() {
    for (let track = this.first; track; track = track.next) yield track.seconds;
  }
}
