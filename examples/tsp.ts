// What is the shortest round trip through a set of cities? A genome is the order of the visits, and the local search
// is the problem's own.
import { defineProblem } from "atoll-ga";
import { tourLength } from "./tsp/distances.js";
import { tourImprover } from "./tsp/improve.js";
import { readTsplib } from "./tsp/tsplib.js";

export default defineProblem((input) => {
  const cities = readTsplib(input.text("cities", "./capitals.tsp"), "cities");
  const improve = tourImprover(cities, input.param("kicks", cities.count));

  return {
    genome: { type: "permutation", length: cities.count },
    goal: "minimize",
    fitness: (order) => tourLength(cities, order),
    improve: (order, context) => improve(order, () => context.random()),
    describe(order) {
      // From city 1, and numbered as in the file.
      const start = order.indexOf(0);
      const tour = [...order.slice(start), ...order.slice(0, start)].map((city) => city + 1);
      return { length: tourLength(cities, order), tour };
    },
    charts(order) {
      const { places } = cities;
      if (!places) return [];
      const [x, y] = [0, 1].map((axis) => [...order, order[0]].map((city) => places[city][axis]));
      return [
        {
          title: "The tour",
          marks: [
            { kind: "path", x, y },
            { kind: "points", x, y },
          ],
        },
      ];
    },
    settings: { islands: 4, generations: 500, stall: 100, localSearch: { probability: 0.25 } },
  };
});
