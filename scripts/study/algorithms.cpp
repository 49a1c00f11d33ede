// pagmo's cmaes and sade as a Node addon, so that they minimise the very functions that atoll does.
//   solve(name, lower, upper, seed, fitness) runs, and restarts, until fitness returns undefined.
#include <cmath>
#include <node_api.h>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>
#include <string>

using pagmo::vector_double;

struct Spent {};

struct Callback {
  napi_env env;
  napi_value function;
  vector_double lower, upper;

  std::pair<vector_double, vector_double> get_bounds() const { return {lower, upper}; }

  vector_double fitness(const vector_double &x) const {
    napi_handle_scope scope;
    napi_open_handle_scope(env, &scope);
    napi_value genes, gene, result;
    napi_create_array(env, &genes);
    for (size_t i = 0; i < x.size(); i++) {
      napi_create_double(env, x[i], &gene);
      napi_set_element(env, genes, i, gene);
    }
    double score;
    const bool scored = napi_call_function(env, genes, function, 1, &genes, &result) == napi_ok &&
                        napi_get_value_double(env, result, &score) == napi_ok;
    napi_close_handle_scope(env, scope);
    if (!scored) throw Spent{};
    return {std::isfinite(score) ? score : 1e300};
  }
};

static vector_double numbers(napi_env env, napi_value list) {
  uint32_t length;
  napi_get_array_length(env, list, &length);
  vector_double values(length);
  for (uint32_t i = 0; i < length; i++) {
    napi_value item;
    napi_get_element(env, list, i, &item);
    napi_get_value_double(env, item, &values[i]);
  }
  return values;
}

static napi_value solve(napi_env env, napi_callback_info info) {
  size_t count = 5;
  napi_value args[5];
  napi_get_cb_info(env, info, &count, args, nullptr, nullptr);
  char name[16];
  uint32_t seed;
  napi_get_value_string_utf8(env, args[0], name, sizeof name, nullptr);
  napi_get_value_uint32(env, args[3], &seed);
  const Callback problem{env, args[4], numbers(env, args[1]), numbers(env, args[2])};
  const unsigned endless = 1000000;
  try {
    unsigned size = std::max(5, 4 + int(3 * std::log(problem.lower.size())));
    for (seed *= 1000;; seed++, size *= 2) {
      if (std::string(name) == "sade")
        pagmo::sade{endless, 2, 1, 1e-10, 1e-10, false, seed}.evolve(pagmo::population{problem, 20, seed + 500});
      else
        pagmo::cmaes{endless, -1, -1, -1, -1, 0.3, 1e-10, 1e-10, false, true, seed}
            .evolve(pagmo::population{problem, size, seed + 500});
    }
  } catch (const Spent &) {
  }
  return nullptr;
}

NAPI_MODULE_INIT() {
  napi_value function;
  napi_create_function(env, "solve", NAPI_AUTO_LENGTH, solve, nullptr, &function);
  return function;
}
