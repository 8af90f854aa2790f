// Hand-written f32 kernels on every core. Usage: openmp WORK PATHS SEED, with PATHS a multiple of LANES.
// Prints the seconds taken, then each price and its error.
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "constants.h"
#include "lanes.h"

// One draw serves four steps.
static inline const float *normalsOfStep(Generator *generator, int step, Lanes normals[4]) {
  if (step % 4 == 0) drawNormals(generator, normals);
  return normals[step % 4];
}

static void average(Generator *generator, Lanes out) {
  Lanes logReturn = {0}, sum = {0};
  Lanes normals[4];
  for (int step = 0; step < gbm_steps; step++) {
    const float *z = normalsOfStep(generator, step, normals);
    EACH_LANE {
      logReturn[lane] += gbm_drift + gbm_deviation * z[lane];
      sum[lane] += expf(logReturn[lane]);
    }
  }
  EACH_LANE out[lane] = sum[lane] * gbm_spot / gbm_steps;
}

static void asian(Generator *generator, Lanes out) {
  average(generator, out);
  EACH_LANE out[lane] = gbm_discount * fmaxf(out[lane] - gbm_strike, 0);
}

static inline void walkToLowest(Generator *generator, Lanes logReturn, Lanes lowest) {
  EACH_LANE logReturn[lane] = 0, lowest[lane] = 1e30f;
  Lanes normals[4];
  for (int step = 0; step < gbm_steps; step++) {
    const float *z = normalsOfStep(generator, step, normals);
    EACH_LANE {
      logReturn[lane] += gbm_drift + gbm_deviation * z[lane];
      lowest[lane] = fminf(lowest[lane], logReturn[lane]);
    }
  }
}

static void barrier(Generator *generator, Lanes out) {
  Lanes last, lowest;
  walkToLowest(generator, last, lowest);
  EACH_LANE out[lane] = (lowest[lane] > gbm_logBarrier) * gbm_discount * fmaxf(gbm_spot * expf(last[lane]) - gbm_strike, 0);
}

static void lookback(Generator *generator, Lanes out) {
  Lanes last, lowest;
  walkToLowest(generator, last, lowest);
  EACH_LANE out[lane] = gbm_discount * gbm_spot * (expf(last[lane]) - expf(lowest[lane]));
}

static void heston(Generator *generator, Lanes out) {
  Lanes logReturn = {0}, variance, varianceShock, spotShock;
  Words words;
  EACH_LANE variance[lane] = heston_initial;
  for (int step = 0; step < gbm_steps; step++) {
    drawWords(generator, words);
    normalPairs(words[0], words[1], varianceShock, spotShock);
    EACH_LANE {
      const float before = variance[lane], mean = heston_meanBase + heston_decay * before;
      const float psi = (heston_spreadBase + heston_spreadSlope * before) / (mean * mean);
      const float inverse = 2 / fminf(psi, 1.5f), centreSquared = inverse - 1 + sqrtf(inverse * (inverse - 1));
      const float root = sqrtf(centreSquared) + varianceShock[lane];
      const float quadratic = mean * root * root / (1 + centreSquared);
      const float exponential = 0.5f * mean * (psi + 1) * fmaxf(-logf(0.5f * (psi + 1) * uniform(words[2][lane])), 0);
      const float isQuadratic = psi <= 1.5f, after = isQuadratic * quadratic + (1 - isQuadratic) * exponential;
      logReturn[lane] += heston_drift + heston_weightBefore * before + heston_weightAfter * after +
                         sqrtf(heston_ownShare * (before + after)) * spotShock[lane];
      variance[lane] = after;
    }
  }
  EACH_LANE out[lane] = gbm_discount * fmaxf(gbm_spot * expf(logReturn[lane]) - gbm_strike, 0);
}

static void hullWhite(Generator *generator, Lanes out) {
  Lanes state = {0};
  EACH_LANE out[lane] = 0;
  Lanes normals[4];
  for (int step = 0; step < cap_caplets; step++) {
    const float *z = normalsOfStep(generator, step, normals);
    EACH_LANE {
      const float u = state[lane] = cap_decay * state[lane] + cap_deviation * z[lane];
      out[lane] += fmaxf(cap_startLevel[step] * expf(cap_startSlope[step] * u) - cap_endLevel[step] * expf(cap_endSlope[step] * u), 0);
    }
  }
}

static void hjm(Generator *generator, Lanes out) {
  Lanes forwards[hjm_forwards], accrued = {0}, running[4];
  for (int j = 0; j < hjm_forwards; j++) EACH_LANE forwards[j][lane] = hjm_initial;
  for (int step = 0; step < hjm_forwards - 1; step++) {
    drawNormals(generator, running);
    EACH_LANE accrued[lane] += forwards[step][lane];
    for (int j = step + 1; j < hjm_forwards; j++) EACH_LANE {
      const float level = fminf(fmaxf(forwards[j][lane], 0), hjm_highest);
      const float a = level * hjm_first[j - step], b = level * hjm_second[j - step], c = level * hjm_third[j - step];
      forwards[j][lane] += a * (running[0][lane] + 0.5f * a) + b * (running[1][lane] + 0.5f * b) + c * (running[2][lane] + 0.5f * c);
      running[0][lane] += a, running[1][lane] += b, running[2][lane] += c;
    }
  }
  EACH_LANE out[lane] = expf(-accrued[lane]) * fmaxf((expf(forwards[hjm_forwards - 1][lane]) - 1) / hjm_period - hjm_strike, 0);
}

static const struct {
  const char *name;
  void (*simulate)(Generator *, Lanes);
} WORKS[] = {{"asian", asian},         {"barrier", barrier}, {"lookback", lookback}, {"heston", heston},
             {"hullWhite", hullWhite}, {"hjm", hjm},         {"book", average}};

int main(int count, char **arguments) {
  void (*simulate)(Generator *, Lanes) = NULL;
  for (size_t i = 0; count == 4 && i < sizeof WORKS / sizeof *WORKS; i++)
    if (!strcmp(WORKS[i].name, arguments[1])) simulate = WORKS[i].simulate;
  if (!simulate || atol(arguments[2]) % LANES) return fputs("usage: openmp WORK PATHS SEED\n", stderr), 2;
  const long paths = atol(arguments[2]), seed = atol(arguments[3]);
  const int isBook = simulate == average, prices = isBook ? book_size : 1;
  double sums[book_size] = {0}, squares[book_size] = {0};

  const double start = omp_get_wtime();
#pragma omp parallel for schedule(dynamic, 16) reduction(+ : sums, squares)
  for (long first = 0; first < paths; first += LANES) {
    Generator generator;
    Lanes values;
    startGenerator(&generator, first, seed);
    simulate(&generator, values);
    for (int i = 0; i < prices; i++) {
      float sum = 0, square = 0;
#pragma omp simd reduction(+ : sum, square)
      for (int lane = 0; lane < LANES; lane++) {
        const float payoff = isBook ? gbm_discount * fmaxf(values[lane] - book_strikes[i], 0) : values[lane];
        sum += payoff, square += payoff * payoff;
      }
      sums[i] += sum, squares[i] += square;
    }
  }
  printf("%.9g", omp_get_wtime() - start);
  for (int i = 0; i < prices; i++) {
    const double mean = sums[i] / paths;
    printf(" %.12g %.9g", mean, sqrt((squares[i] / paths - mean * mean) / (paths - 1)));
  }
  puts("");
}
