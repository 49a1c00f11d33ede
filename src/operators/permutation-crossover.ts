import { copyGenes } from "../population/population.js";
import type { Crossover } from "./scope.js";

/** A fill writes the child that keeps some of `keeper`'s items in their places, and takes the rest from `donor`. */
type Fill = (parents: Float64Array, keeper: number, donor: number, children: Float64Array, child: number) => void;

/** The two children keep the same random segment, each from its own parent. */
function bySegment(fill: (...child: [...Parameters<Fill>, start: number, end: number]) => void): Crossover {
  return (parents, a, b, children, c, { space: { length }, random }) => {
    const i = random.below(length);
    const j = random.below(length);
    fill(parents, a, b, children, c, Math.min(i, j), Math.max(i, j) + 1);
    fill(parents, b, a, children, c + length, Math.min(i, j), Math.max(i, j) + 1);
  };
}

/** OX keeps a segment, and fills on from its end with the other items, in the order the donor has them from there. */
export function order(length: number): Crossover {
  const kept = new Uint8Array(length);
  // The array has one spare place, as the loop below writes each item before it knows whether it stays.
  const rest = new Float64Array(length + 1);
  return bySegment((parents, keeper, donor, children, child, start, end) => {
    kept.fill(0);
    for (let place = start; place < end; place++) {
      children[child + place] = parents[keeper + place];
      kept[parents[keeper + place]] = 1;
    }
    for (let step = 0, count = 0, place = end; step < length; step++, place++) {
      const item = parents[donor + (place < length ? place : place - length)];
      rest[count] = item;
      count += 1 - kept[item];
    }
    copyGenes(rest, 0, children, child + end, length - end);
    copyGenes(rest, length - end, children, child, start);
  });
}

/** PMX starts from the donor, and swaps the keeper's segment into place. */
export function partiallyMatched(length: number): Crossover {
  const placeOf = new Int32Array(length);
  return bySegment((parents, keeper, donor, children, child, start, end) => {
    for (let place = 0; place < length; place++) {
      children[child + place] = parents[donor + place];
      placeOf[parents[donor + place]] = place;
    }
    for (let place = start; place < end; place++) {
      const item = parents[keeper + place];
      const displaced = children[child + place];
      children[child + placeOf[item]] = displaced;
      placeOf[displaced] = placeOf[item];
      children[child + place] = item;
      placeOf[item] = place;
    }
  });
}

/** CX gives the cycles of places to the two children in turn. Places where the parents agree take no turn. */
export function cycle(length: number): Crossover {
  const placeOf = new Int32Array(length);
  const visited = new Uint8Array(length);
  return (parents, a, b, children, c) => {
    for (let place = 0; place < length; place++) placeOf[parents[a + place]] = place;
    visited.fill(0);
    let swap = 0;
    for (let first = 0; first < length; first++) {
      if (visited[first]) continue;
      for (let place = first; !visited[place]; place = placeOf[parents[b + place]]) {
        visited[place] = 1;
        children[c + swap + place] = parents[a + place];
        children[c + length - swap + place] = parents[b + place];
      }
      if (parents[a + first] !== parents[b + first]) swap = length - swap;
    }
  };
}

/** PBX keeps the items at a random half of the places, and fills the others in the donor's order. */
export function position(length: number): Crossover {
  const keptPlaces = new Uint8Array(length);
  const keptItems = new Uint8Array(length);
  const fill: Fill = (parents, keeper, donor, children, child) => {
    for (let place = 0; place < length; place++) keptItems[parents[keeper + place]] = keptPlaces[place];
    for (let place = 0, next = donor; place < length; place++) {
      if (keptPlaces[place]) {
        children[child + place] = parents[keeper + place];
      } else {
        while (keptItems[parents[next]]) next++;
        children[child + place] = parents[next++];
      }
    }
  };
  return (parents, a, b, children, c, { random }) => {
    for (let place = 0; place < length; place++) keptPlaces[place] = random.int32() >>> 31;
    fill(parents, a, b, children, c);
    fill(parents, b, a, children, c + length);
  };
}
