/**
 * Times the package that `js/build` made beside the zstd of numcodecs, on .npy files:
 *
 *     node js/bench.js arrays/*.npy
 *
 * Each call goes from one `Uint8Array` to a new one. The contenders take turns, and the median of
 * their CPU times counts.
 */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";

import { Zstd } from "numcodecs";

import { compress, decompress } from "../target/js/package/index.js";

/** @typedef {import("numcodecs").Codec} Codec */
/** @typedef {{ size: number, compress: number, decompress: number }} Row Percent, and GB/s. */

const COMPRESS_ROUNDS = 3;
const DECOMPRESS_ROUNDS = 15;

/** @type {Map<string, Codec>} */
const CODECS = new Map([
  ["huff", { encode: (data) => compress(data), decode: (packed) => decompress(packed) }],
  // The default of numcodecs, and that of zstd.
  ["zstd -1", Zstd.fromConfig({ id: "zstd", level: 1 })],
  ["zstd -3", Zstd.fromConfig({ id: "zstd", level: 3 })],
]);

/** @type {(path: string) => Uint8Array} */
function readArray(path) {
  const file = readFileSync(path);
  assert.equal(file.toString("latin1", 0, 7), "\x93NUMPY\x01", `${path}: not a .npy file`);
  return new Uint8Array(file.subarray(10 + file.readUInt16LE(8)));
}

/** @type {(calls: (() => unknown)[], rounds: number) => Promise<number[]>} */
async function medianSeconds(calls, rounds) {
  const timed = calls.map((call) => ({ call, seconds: /** @type {number[]} */ ([]) }));
  for (let round = 0; round < rounds; round++) {
    // Each goes first in turn, since one pays for collecting the garbage of the one before.
    const first = round % timed.length;
    for (const { call, seconds } of [...timed.slice(first), ...timed.slice(0, first)]) {
      const before = process.cpuUsage();
      await call();
      const { user, system } = process.cpuUsage(before);
      seconds.push((user + system) / 1e6);
    }
  }
  return timed.map(({ seconds }) => seconds.sort((a, b) => a - b)[rounds >> 1] ?? NaN);
}

/** @type {(data: Uint8Array) => Promise<Row[]>} */
async function measure(data) {
  const runs = [];
  for (const codec of CODECS.values()) {
    // This round also has Node compile the loops that the array needs.
    const packed = await codec.encode(data);
    assert.equal(Buffer.compare(await codec.decode(packed), data), 0);
    runs.push({ packed, encode: () => codec.encode(data), decode: () => codec.decode(packed) });
  }
  const encodes = runs.map((run) => run.encode);
  const decodes = runs.map((run) => run.decode);
  const encoding = await medianSeconds(encodes, COMPRESS_ROUNDS);
  const decoding = await medianSeconds(decodes, DECOMPRESS_ROUNDS);
  return runs.map(({ packed }, index) => ({
    size: (100 * packed.length) / data.length,
    compress: data.length / 1e9 / (encoding[index] ?? NaN),
    decompress: data.length / 1e9 / (decoding[index] ?? NaN),
  }));
}

/** @type {(rows: Row[]) => Row} */
function geometricMean(rows) {
  /** @type {(field: keyof Row) => number} */
  const mean = (field) => rows.reduce((all, row) => all * row[field] ** (1 / rows.length), 1);
  return { size: mean("size"), compress: mean("compress"), decompress: mean("decompress") };
}

/** @type {(name: string, cells: string[]) => void} */
function print(name, cells) {
  console.log(name.padEnd(16) + cells.map((cell) => cell.padStart(24)).join(""));
}

/** @type {(row: Row) => string} */
function cell(row) {
  return `${row.size.toFixed(1)}%  ${row.compress.toFixed(3)}  ${row.decompress.toFixed(3)}`;
}

const paths = process.argv.slice(2);
if (paths.length === 0) {
  console.error("usage: node js/bench.js ARRAY.npy...");
  process.exit(2);
}
const module = gzipSync(readFileSync(new URL("../target/js/package/huff.wasm", import.meta.url)));
console.log(`Node ${process.version}, ${cpus()[0]?.model ?? "unknown CPU"}`);
console.log(`huff's module has ${module.length} bytes gzipped`);
console.log("size, and GB/s to compress and to decompress\n");
print("", [...CODECS.keys()]);
/** @type {Row[][]} */
const table = [];
for (const path of paths) {
  const rows = await measure(readArray(path));
  print(basename(path, ".npy"), rows.map(cell));
  table.push(rows);
}
const columns = [...CODECS.keys()].map((_, index) => table.flatMap((rows) => rows[index] ?? []));
print("geometric mean", columns.map(geometricMean).map(cell));
