interface Event {
  at: number;
  order: number;
  act(): void;
}

const precedes = (a: Event, b: Event): boolean => a.at < b.at || (a.at === b.at && a.order < b.order);

/** Keeps the simulated time. Its events are in a binary heap, and those of one moment happen in their order. */
export class Clock {
  now = 0;
  private readonly heap: Event[] = [];
  private count = 0;

  at(time: number, act: () => void): void {
    const { heap } = this;
    const event = { at: Math.max(time, this.now), order: this.count++, act };
    let place = heap.length;
    for (; place > 0 && precedes(event, heap[(place - 1) >> 1]); place = (place - 1) >> 1)
      heap[place] = heap[(place - 1) >> 1];
    heap[place] = event;
  }

  /** Repeats `act` for as long as it returns true. */
  every(ms: number, act: () => boolean, first = this.now + ms): void {
    this.at(first, () => act() && this.every(ms, act));
  }

  step(): void {
    const { heap } = this;
    const [next] = heap;
    const last = heap.pop() as Event;
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[place] = heap[child];
      place = child;
    }
    if (heap.length > 0) heap[place] = last;
    this.now = next.at;
    next.act();
  }
}
