// One invocation follows one path over a slice of its steps. A line "// insert NAME" is replaced by generated code.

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
  firstSlot: u32,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
@group(0) @binding(1) var<storage, read_write> columns: array<f32>;
@group(0) @binding(2) var<storage, read_write> carried: array<f32>;
@group(0) @binding(3) var<storage, read> knots: array<f32>;

// Uniforms are copied once: some drivers would load them again at every use.
var<private> run: Dispatch;
var<private> slot: u32;
var<private> path: vec2u;
var<private> stepIndex: u32;
var<private> spareUniform: f32;
var<private> fault: u32;
var<private> state: array<f32, STATE_SIZE>;
var<private> z: array<f32, NORMALS>;
var<private> walk: array<f32, NORMALS>;
var<private> k: Inputs;

// insert declarations

fn randomBlock(block: u32, purpose: u32) -> vec4u {
  return philox(vec4u(path.x, block, path.y, purpose), run.key);
}

fn record(column: f32, value: f32) {
  columns[(run.firstColumn + u32(i32(column))) * run.stride + slot] = value;
}

// The first fault is the one reported.
fn check(isValid: bool, code: u32) {
  fault = select(fault, code, !isValid & (fault == 0u));
}

// A piecewise cubic, flat outside its cells.
fn splineAt(position: f32, first: f32, cells: f32) -> f32 {
  let inside = clamp(position, 0.0, cells);
  let cell = min(floor(inside), cells - 1.0);
  let u = inside - cell;
  let c = table[u32(i32(first + cell))];
  return c.x + u * (c.y + u * (c.z + u * c.w));
}

// Turns this step's normals into those of a walk that passes through the Sobol knots: a Brownian bridge to the next.
fn steerToKnots() {
  let knot = (stepIndex >> run.segmentBits) + 1u;
  let share = 1.0 / f32(i32(min(knot << run.segmentBits, run.steps) - stepIndex));
  // unroll
  for (var i = 0; i < NORMALS; i++) {
    let gap = select(1.0, -1.0, run.mirror != 0u) * knots[(knot * NORMALS + i) * run.stride + slot] - walk[i];
    z[i] = select(gap, share * gap + sqrt(max(1.0 - share, 0.0)) * z[i], FILLS_BETWEEN_KNOTS == 1 && share < 0.75);
    walk[i] += z[i];
  }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  run = dispatch;
  slot = run.firstSlot + id.x;
  path = vec2u(run.firstPath.x + slot, run.firstPath.y + u32(run.firstPath.x + slot < slot));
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
    turn++;
    continuing { break if stepIndex >= run.endStep; }
  }
  finished += min(stepIndex, run.endStep) - run.firstStep;

  if (IS_SLICED == 0 || run.endStep == run.steps) {
    // insert finish
  }

  // llvmpipe silently ends all loops once an invocation has made 65,535 turns. If it has, this one falls short.
  var counted = 0u;
  loop {
    counted++;
    continuing { break if counted >= run.two; }
  }
  finished *= counted - 1u;

  if (IS_SLICED == 1) {
    // insert suspend
  }
  columns[run.statusColumn * run.stride + slot] = select(f32(finished + 1u), -f32(fault), fault != 0u);
}
