import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Runs the command, which is the measure for everything here. */
export function huff(args, input) {
  const run = spawnSync(process.env.HUFF, args, { input, maxBuffer: Infinity });
  if (run.status === null) throw run.error ?? new Error(`huff got ${run.signal}`);
  return { status: run.status, bytes: run.stdout, message: run.stderr.toString() };
}

export const goldenPath = (...names) => join(process.env.HUFF_GOLDEN, ...names);

export function goldenFiles(folder) {
  const names = readdirSync(goldenPath(folder)).filter((name) => name.endsWith(".huff"));
  if (names.length === 0) throw new Error(`no golden files in ${folder}`);
  return names.map((name) => goldenPath(folder, name)).map((path) => [path, readFileSync(path)]);
}

/** Unlike `deepEqual`, it does not try to print megabytes. */
export function assertSame(actual, expected, name = "the bytes") {
  if (Buffer.compare(actual, expected) !== 0) throw new Error(`${name}: not the same bytes`);
}

export function random(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const bytesOf = (array) => Buffer.from(array.buffer);

export function wave(Type, length, height, noise) {
  const next = random(1);
  const at = (i) => height * (Math.sin(i / 7) + Math.sin(i / 2.3) / 2 + 2) + noise * next();
  return bytesOf(Type.from({ length }, (_, i) => at(i)));
}

/** Data that leads to each model, and to each of the kernel's functions. */
export function samples() {
  const next = random(2);
  const make = (Type, length, value) => bytesOf(Type.from({ length }, (_, i) => value(i)));
  const line = (_, i) => `${1700000000 + 7 * i},GET,/item/${Math.floor(next() * 900)},200\n`;
  return Object.entries({
    nothing: Buffer.alloc(0),
    log: Buffer.from(Array.from({ length: 40_000 }, line).join("")),
    noise: make(Uint8Array, 70_001, () => 256 * next()),
    letters: make(Uint8Array, 200_001, () => "ACGT".charCodeAt(4 * next())),
    sound: wave(Int16Array, 600_000, 5000, 9),
    "wide sound": wave(Int32Array, 100_000, 2e6, 300),
    weights: make(Float32Array, 100_000, () => next() + next() - 1),
    pruned: make(Float32Array, 100_000, () => (next() < 0.8 ? 0 : next())),
    prices: make(Float64Array, 50_000, (i) => Math.round(9 * i + 500 * next()) / 100),
    colours: make(Uint8Array, 300_000, (i) => (i % 3) * 60 + ((i / 90) % 100) + 4 * next()),
  });
}
