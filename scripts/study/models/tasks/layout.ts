// Things to place.
import { Random } from "../../../../src/random/random.js";
import { spaced, square, type Task, times } from "./task.js";

const WINDS = [3, 2, 2, 4, 6, 5, 7, 12, 17, 19, 14, 9].map((share, k) => ({
  share: share / 100,
  cos: Math.cos((k * Math.PI) / 6),
  sin: Math.sin((k * Math.PI) / 6),
}));

/** The power that five turbines lose in each other's Gaussian wakes (Bastankhah and Porté-Agel), in rotor diameters. */
export const windFarm: Task = {
  name: "wind-farm",
  bounds: times<Task["bounds"]>(5, [
    [0, 9],
    [0, 6],
  ]).flat(),
  exact(x) {
    let power = 0;
    for (const { share, cos, sin } of WINDS) {
      for (let i = 0; i < 10; i += 2) {
        let deficits = 0;
        for (let j = 0; j < 10; j += 2) {
          const [east, north] = [x[i] - x[j], x[i + 1] - x[j + 1]];
          const behind = east * cos + north * sin;
          if (behind <= 0) continue;
          // The wake is widened by the spread of directions within a sector.
          const width = 0.36 + 0.15 * behind;
          const centre = 1 - Math.sqrt(1 - 0.8 / (8 * square(0.36 + 0.04 * behind)));
          deficits += square(centre) * Math.exp(-square((north * cos - east * sin) / width));
        }
        const speed = 1 - Math.sqrt(deficits);
        power += share * speed * speed * speed;
      }
    }
    return 100 * (1 - power / 5);
  },
};

const map = Random.of(1963);
const TOWNS = Array.from({ length: 60 }, () => [100 * map.double(), 70 * map.double(), 1 - 3 * Math.log(map.double())]);

/** Cooper's location and allocation: four depots, from the nearest of which each town is served. */
export const depots: Task = {
  name: "depots",
  bounds: times<Task["bounds"]>(4, [
    [0, 100],
    [0, 70],
  ]).flat(),
  exact(x) {
    let cost = 0;
    for (const town of TOWNS) {
      let nearest = Number.POSITIVE_INFINITY;
      for (let i = 0; i < 8; i += 2) nearest = Math.min(nearest, square(x[i] - town[0]) + square(x[i + 1] - town[1]));
      cost += town[2] * Math.sqrt(nearest);
    }
    return cost;
  },
};

const SIDE_DIRECTIONS = spaced(90, 0.17, 1);

/** The gaps, in wavelengths, of a symmetric line of 14 antennas with the lowest side lobe, in decibels. */
export const antennas: Task = {
  name: "antennas",
  bounds: times(7, [0.25, 0.9]),
  exact(gaps) {
    let highest = 0;
    for (const direction of SIDE_DIRECTIONS) {
      let [place, field] = [-gaps[0] / 2, 0];
      for (let i = 0; i < 7; i++) {
        place += gaps[i];
        field += Math.cos(2 * Math.PI * place * direction);
      }
      highest = Math.max(highest, Math.abs(field));
    }
    return 20 * Math.log10(highest / 7);
  },
};

const PUMPING = [1.4, 1, 1, 0.6];

/**
 * Four wells beside a river, by Thiem's drawdown and the method of images. The cost is that of lifting the water and of
 * pipes to a plant. A well that runs dry fails.
 */
export const wells: Task = {
  name: "wells",
  bounds: times<Task["bounds"]>(4, [
    [50, 1000],
    [0, 1000],
  ]).flat(),
  exact(x) {
    let cost = 0;
    for (let i = 0; i < 4; i++) {
      const [east, north] = [x[2 * i], x[2 * i + 1]];
      let lowering = 0;
      for (let j = 0; j < 4; j++) {
        const along = square(north - x[2 * j + 1]);
        const ratio = (square(east + x[2 * j]) + along) / (square(east - x[2 * j]) + along + 0.04);
        lowering += 28 * PUMPING[j] * Math.log(ratio);
      }
      const ground = 0.006 * east + 2.5 * Math.sin(east / 170) * Math.cos(north / 210);
      cost += PUMPING[i] * (ground + 30 - Math.sqrt(900 - lowering));
      cost += 0.018 * Math.sqrt(square(east - 720) + square(north - 380));
    }
    return cost;
  },
};
