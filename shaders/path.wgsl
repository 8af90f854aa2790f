// One invocation follows WIDTH paths over a slice of their steps. A line "// insert NAME" is replaced by generated code.

struct Dispatch {
  key: vec2u,
  firstPath: vec2u,
  firstStep: u32,
  endStep: u32,
  steps: u32,
  stride: u32,
  firstColumn: u32,
  statusColumn: u32,
  mirror: u32,
  two: u32,
  segmentBits: u32,
  endings: u32,
  firstSlot: u32,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
@group(0) @binding(1) var<storage, read_write> columns: array<Real>;
@group(0) @binding(2) var<uniform> endings: array<vec4f, ENDING_VECTORS>;

const INVOCATIONS = 64u / WIDTH;

// Uniforms are copied once: some drivers would load them again at every use.
var<private> run: Dispatch;
var<private> slot: u32;
var<private> path: vec2u;
var<private> stepIndex: u32;
var<private> spareUniform: Real;
var<private> fault: Word;
var<private> state: array<Real, STATE_SIZE>;
var<private> z: array<Real, NORMALS>;
var<private> walk: array<Real, NORMALS>;
var<private> k: Inputs;

// insert declarations

fn randomBlock(block: u32, purpose: u32) -> Block {
  return philox(Block(path.x + PLACES, Word(block), Word(path.y), Word(purpose)), run.key);
}

fn endingsAt(i: u32) -> vec4f {
  return endings[i];
}

// A workgroup's figures in `carried` lie together, so that they stay in its cache.
fn keptAt(figure: u32) -> u32 {
  return (slot / INVOCATIONS * CARRIED + figure) * INVOCATIONS + slot % INVOCATIONS;
}

fn placeOf(column: f32) -> u32 {
  return (run.firstColumn + u32(i32(column))) * run.stride + slot;
}

// The first fault is the one reported.
fn check(isValid: Truth, code: u32) {
  fault = select(fault, Word(code), !isValid & (fault == Word(0)));
}

// A piecewise cubic, flat outside its cells.
fn splineAt(position: Real, first: Real, cells: Real) -> Real {
  let inside = clamp(position, ZERO, cells);
  let cell = min(floor(inside), cells - 1.0);
  let u = inside - cell;
  let c = tableAtEach(Word(Whole(first + cell)));
  return c[0] + u * (c[1] + u * (c[2] + u * c[3]));
}

// Turns this step's normals into those of a walk that passes through the Sobol knots: a Brownian bridge to the next.
fn steerToKnots() {
  let knot = (stepIndex >> run.segmentBits) + 1u;
  let share = 1.0 / f32(i32(min(knot << run.segmentBits, run.steps) - stepIndex));
  // unroll
  for (var i = 0; i < NORMALS; i++) {
    let gap = select(1.0, -1.0, run.mirror != 0u) * knotAt((knot * NORMALS + i) * run.stride + slot) - walk[i];
    z[i] = select(gap, share * gap + sqrt(max(1.0 - share, 0.0)) * z[i], FILLS_BETWEEN_KNOTS == 1 && share < 0.75);
    walk[i] += z[i];
  }
}

// llvmpipe runs eight invocations at once. Given places a cache line apart, their stores wait for memory side by side.
fn spread(invocation: u32, invocations: u32) -> u32 {
  let apart = (invocation & ~31u) | ((invocation & 7u) << 2u) | ((invocation >> 3u) & 3u);
  return select(invocation, apart, WIDTH == 4u && (invocation | 31u) < invocations);
}

@compute @workgroup_size(INVOCATIONS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  run = dispatch;
  run.stride /= WIDTH;
  slot = run.firstSlot / WIDTH + spread(id.x, groups.x * INVOCATIONS);
  let lowWord = run.firstPath.x + WIDTH * slot;
  path = vec2u(lowWord, run.firstPath.y + u32(lowWord < run.firstPath.x));
  var finished = 0u;
  // insert constants

  if (IS_SLICED == 0 || run.firstStep == 0u) {
    // insert start
  } else {
    // insert resume
  }

  var turn = run.firstStep / STEPS_A_TURN;
  stepIndex = run.firstStep;
  // The test comes last because software adapters run a loop's body, masked, once more than a first test allows.
  loop {
    // insert steps
    continuing { break if stepIndex >= run.endStep; }
  }
  finished += min(stepIndex, run.endStep) - run.firstStep;

  if (IS_SLICED == 0 || run.endStep == run.steps) {
    // insert finish
  }

  // llvmpipe silently ends all loops once an invocation has made 65,535 turns. If it has, this one falls short.
  var turns = 0u;
  loop {
    turns++;
    continuing { break if turns >= run.two; }
  }
  finished *= turns - 1u;

  if (IS_SLICED == 1) {
    // insert suspend
  }
  columns[run.statusColumn * run.stride + slot] = select(Real(f32(finished + 1u)), -counted(fault), fault != Word(0));
}
