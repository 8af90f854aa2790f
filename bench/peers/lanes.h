// Random numbers for LANES paths at once, in loops that the compiler vectorises. Define PHILOX or XOSHIRO.
#include <math.h>
#include <stdint.h>

#define LANES 64
#define EACH_LANE _Pragma("omp simd") for (int lane = 0; lane < LANES; lane++)

typedef float Lanes[LANES] __attribute__((aligned(64)));
typedef uint32_t Words[4][LANES] __attribute__((aligned(64)));
typedef struct {
  Words state;
  uint32_t firstPath, seed, block;
} Generator;

// Philox4x32-10, counted by path and block.
static inline void philox(Generator *generator, Words words) {
  const uint32_t firstPath = generator->firstPath, seed = generator->seed, block = generator->block++;
  EACH_LANE {
    uint32_t a = firstPath + lane, b = block, c = 0, d = 0;
#pragma GCC unroll 10
    for (uint32_t round = 0; round < 10; round++) {
      const uint32_t highA = (uint64_t)a * 0xD2511F53u >> 32, highC = (uint64_t)c * 0xCD9E8D57u >> 32;
      const uint32_t lowA = a * 0xD2511F53u, lowC = c * 0xCD9E8D57u;
      a = highC ^ b ^ (seed + round * 0x9E3779B9u);
      c = highA ^ d ^ (round * 0xBB67AE85u);
      b = lowC;
      d = lowA;
    }
    words[0][lane] = a, words[1][lane] = b, words[2][lane] = c, words[3][lane] = d;
  }
}

// Four outputs of xoshiro128+.
static inline void xoshiro(Generator *generator, Words words) {
  uint32_t(*state)[LANES] = generator->state;
  EACH_LANE {
    uint32_t a = state[0][lane], b = state[1][lane], c = state[2][lane], d = state[3][lane];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
      words[i][lane] = a + d;
      const uint32_t shifted = b << 9;
      c ^= a, d ^= b, b ^= c, a ^= d, c ^= shifted;
      d = d << 11 | d >> 21;
    }
    state[0][lane] = a, state[1][lane] = b, state[2][lane] = c, state[3][lane] = d;
  }
}

#ifdef XOSHIRO
#define drawWords xoshiro
#else
#define drawWords philox
#endif

static inline void startGenerator(Generator *generator, uint32_t firstPath, uint32_t seed) {
  generator->firstPath = firstPath, generator->seed = seed, generator->block = 0;
#ifdef XOSHIRO
  philox(generator, generator->state);
#endif
}

static inline float uniform(uint32_t word) { return ((int32_t)(word >> 9) + 0.5f) * 0x1p-23f; }

// Box-Muller. Taylor series at half the angle are good to 4e-6, and cheaper than the library's sine and cosine.
static inline void normalPairs(const uint32_t *radii, const uint32_t *angles, float *first, float *second) {
  EACH_LANE {
    const float radius = sqrtf(-2 * logf(uniform(radii[lane])));
    const float half = (int32_t)angles[lane] * (float)(M_PI * 0x1p-32), x = half * half;
    const float sine = half * (1 + x * (-1.f / 6 + x * (1.f / 120 + x * (-1.f / 5040 + x * (1.f / 362880)))));
    const float cosine = 1 + x * (-.5f + x * (1.f / 24 + x * (-1.f / 720 + x * (1.f / 40320 - x * (1.f / 3628800)))));
    first[lane] = radius * (cosine * cosine - sine * sine);
    second[lane] = radius * 2 * sine * cosine;
  }
}

static inline void drawNormals(Generator *generator, Lanes normals[4]) {
  Words words;
  drawWords(generator, words);
  normalPairs(words[0], words[1], normals[0], normals[1]);
  normalPairs(words[2], words[3], normals[2], normals[3]);
}
