import type { Place } from './region.js';

/** By its start; undefined for code that nothing has called. */
export type Routine = number | undefined;

/** In translated cycles. The first lasts about as long as a merge takes, and they lengthen, to keep merging a small share. */
const INTERVAL = { first: 250e6, growth: 4, longest: 2e9 };
const SAMPLE_INTERVAL = 2e6;
const ROUTINES_AT_ONCE = 8;
const MAX_REMEMBERED = 10_000;

/**
 * Code that becomes hot beside a region is only joined on to it, which is quick. This says when a routine that has grown
 * so is to be translated afresh, whole: at intervals, and only if the program has been seen to spend time in it.
 */
export class Merges {
  /** When `sample` is next to be called. */
  sampleAt = Infinity;

  private readonly inPieces = new Map<Routine, { hot: Place; samples: number }>();
  private interval = INTERVAL.first;
  private dueAt = Infinity;

  notePiece(routine: Routine, hot: Place, now: number): void {
    if (this.inPieces.size >= MAX_REMEMBERED) return;
    this.inPieces.set(routine, { hot, samples: this.inPieces.get(routine)?.samples ?? 0 });
    this.dueAt = Math.min(this.dueAt, now + this.interval);
    this.sampleAt = Math.min(this.sampleAt, now + SAMPLE_INTERVAL);
  }

  /** Takes the routines that are running now, and gives those to merge, each with a hot place in it. */
  sample(running: Iterable<Routine>, now: number): [Routine, Place][] {
    for (const routine of running) {
      const pieces = this.inPieces.get(routine);
      if (pieces) pieces.samples++;
    }
    const due = now > this.dueAt ? this.takeBusiest(now) : [];
    this.sampleAt = this.inPieces.size > 0 ? now + SAMPLE_INTERVAL : Infinity;
    return due;
  }

  private takeBusiest(now: number): [Routine, Place][] {
    const enough = this.interval / SAMPLE_INTERVAL / (2 * ROUTINES_AT_ONCE);
    const busy = [...this.inPieces].filter(([, { samples }]) => samples >= enough);
    const busiest = busy.sort(([, a], [, b]) => b.samples - a.samples).slice(0, ROUTINES_AT_ONCE);
    for (const [routine] of busiest) this.inPieces.delete(routine);
    if (busiest.length > 0) this.interval = Math.min(this.interval * INTERVAL.growth, INTERVAL.longest);
    this.dueAt = this.inPieces.size > 0 ? now + INTERVAL.first : Infinity;
    return busiest.map(([routine, { hot }]) => [routine, hot]);
  }
}
