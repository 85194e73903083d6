// A linked list of the project's own. The plugin reads what each method costs from its body.

interface Track {
  seconds: number;
  next: Track | null;
}

export class Playlist {
  private first: Track | null = null;

  addFirst(seconds: number): void {
    this.first = { seconds, next: this.first };
  }

  size(): number {
    let count = 0;
    for (let track = this.first; track; track = track.next) count++;
    return count;
  }

  isEmpty(): boolean {
    return this.first === null;
  }

  at(index: number): number | undefined {
    let track = this.first;
    for (let i = 0; track && i < index; i++) track = track.next;
    return track?.seconds;
  }

  *[Symbol.iterator](): Generator<number> {
    for (let track = this.first; track; track = track.next) yield track.seconds;
  }
}

export function describe(playlist: Playlist): string {
  return playlist.size() === 0 ? 'nothing queued' : 'ready';
}

export function duration(playlist: Playlist): number {
  let total = 0;
  for (let i = 0; i < playlist.size(); i++) total += playlist.at(i) ?? 0;
  return total;
}

export function shares(playlist: Playlist, plays: number[]): number[] {
  return plays.map(count => count / playlist.size());
}

export function longest(track: Track | null): number {
  return track ? Math.max(track.seconds, longest(track.next)) : 0;
}

export function last(track: Track): Track {
  return track.next ? last(track.next) : track;
}
