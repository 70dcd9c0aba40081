import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { compress, decompress } from "huffcodec";

import { assertSame, goldenFiles, goldenPath, huff, random, samples, wave } from "./support.js";

const LEVEL_FLAGS = { huffman: ["--huffman"], fast: ["--fast"], default: [], best: ["--best"] };
const basePath = goldenPath("with-base", "base.bin");

test("every level writes the command's bytes, and reads them", () => {
  for (const [name, data] of samples()) {
    for (const [level, flags] of Object.entries(LEVEL_FLAGS)) {
      const packed = compress(data, { level });
      assertSame(packed, huff(["-c", ...flags], data).bytes, `${name} at ${level}`);
      assertSame(decompress(packed), data, `${name} at ${level}`);
    }
  }
});

test("valid golden files give the command's bytes, in both directions", () => {
  for (const [path, packed] of goldenFiles("valid")) {
    const data = decompress(packed);
    assertSame(data, huff(["-dc", path]).bytes, path);
    assertSame(compress(data), huff(["-c"], data).bytes, path);
  }
});

test("golden files with a base need it", () => {
  const base = readFileSync(basePath);
  for (const [path, packed] of goldenFiles("with-base")) {
    assertSame(decompress(packed, { base }), huff(["-dc", "--base", basePath, path]).bytes, path);
    assert.throws(() => decompress(packed), /against a base/, path);
    assert.throws(() => decompress(packed, { base: base.map((byte) => ~byte) }), /wrong base/);
  }
});

test("a base that has moved gives the command's bytes", () => {
  const base = wave(Int32Array, 700_000, 1e6, 1e6);
  const data = Buffer.concat([base.subarray(300_000), base.subarray(0, 100)]);
  writeFileSync("base.bin", base);
  const packed = compress(data, { base });
  assert.ok(packed.length < data.length / 20);
  assertSame(packed, huff(["-c", "--base", "base.bin"], data).bytes);
  assertSame(decompress(packed, { base }), data);
});

test("invalid golden files throw the command's cause, and the module works afterwards", () => {
  const data = wave(Int16Array, 5000, 1000, 3);
  const [sound, base] = [compress(data), readFileSync(basePath)];
  for (const [path, packed] of goldenFiles("invalid")) {
    const { message } = huff(["decompress", "-c", "--base", basePath, path]);
    const isTheCause = (error) => error.name === "Error" && message.includes(`: ${error.message}`);
    assert.throws(() => decompress(packed, { base }), isTheCause, `${path}: expected ${message}`);
    assertSame(decompress(sound), data);
  }
});

test("damage is refused without a trap", () => {
  const next = random(3);
  for (const [name, data] of samples()) {
    const packed = compress(data.subarray(0, 70_000));
    for (let round = 0; round < 100; round++) {
      const at = Math.floor(packed.length * next() ** 3);
      assert.throws(() => decompress(packed.subarray(0, at)), /^Error: (truncated|not a huff)/);
      const damaged = packed.with(at, packed[at] ^ (1 << (8 * next())));
      assert.throws(() => decompress(damaged), { name: "Error" }, `${name} at ${at}`);
    }
  }
});

test("the limit is exact, and counts all frames", () => {
  const frame = compress(new Uint8Array(1_500_000));
  const packed = Buffer.concat([frame, frame]);
  assert.equal(decompress(packed, { limit: 3_000_000 }).length, 3_000_000);
  assert.throws(() => decompress(packed, { limit: 2_999_999 }), /RangeError.*limit of 2999999/);
  assert.equal(decompress(compress(new Uint8Array()), { limit: 0 }).length, 0);
});

test("a bomb beyond 4 GiB is refused by its headers", () => {
  const bomb = Buffer.concat(Array(4097).fill(compress(new Uint8Array(1 << 20))));
  assert.throws(() => decompress(bomb, { limit: 2 ** 32 }), /larger than the limit/);
});

test("any view or buffer counts as its own bytes", () => {
  const numbers = Float32Array.of(1, 2, 3, 4);
  const shared = new SharedArrayBuffer(8);
  new Float32Array(shared).set([2, 3]);
  const views = [numbers.subarray(1, 3), new DataView(numbers.buffer, 4, 8)];
  for (const data of [...views, numbers.buffer.slice(4, 12), shared]) {
    assert.deepEqual([...new Float32Array(decompress(compress(data)).buffer)], [2, 3]);
  }
});

test("wrong arguments are named", () => {
  const packed = compress(Uint8Array.of(1));
  for (const data of ["text", 5, [1, 2], null, undefined]) {
    assert.throws(() => compress(data), /TypeError: data must be/);
    assert.throws(() => decompress(data), /TypeError: data must be/);
  }
  for (const limit of [-1, NaN, "5"])
    assert.throws(() => decompress(packed, { limit }), /limit must/);
  assert.throws(() => compress(packed, { level: 9 }), /level must be one of/);
  assert.throws(() => compress(packed, { base: "old" }), /base must be/);
  assert.throws(() => decompress(packed, 100), /options must be an object/);
  assert.throws(() => decompress(packed, { limt: 0 }), /no option limt/);
});

test("the module has under 300 KB gzipped", () => {
  const wasm = readFileSync(new URL("huff.wasm", import.meta.resolve("huffcodec")));
  assert.ok(gzipSync(wasm).length < 300_000, `${gzipSync(wasm).length} bytes`);
});
