import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";

import FileSystemStore from "@zarrita/storage/fs";
import { compress } from "huffcodec";
import { HuffCodec } from "huffcodec/zarr";
import * as zarr from "zarrita";

import { assertSame, wave } from "./support.js";

const grid = Float32Array.from({ length: 300 * 200 }, (_, index) => index / 4);
const python = (...args) =>
  execFileSync(process.env.PYTHON, [join(import.meta.dirname, "zarr_peer.py"), ...args]);
const read = async (path) =>
  zarr.get(await zarr.open(new FileSystemStore(path), { kind: "array" }));

before(() => {
  for (const name of ["huff", "numcodecs.huff"]) zarr.registry.set(name, async () => HuffCodec);
  python("write", "sound");
  python("write", "spoilt");
});

for (const name of ["format2", "format3", "sharded"]) {
  test(`zarrita reads what zarr-python wrote: ${name}`, async () => {
    const { data, shape } = await read(`sound/${name}`);
    assert.deepEqual([data, shape], [grid, [300, 200]]);
  });
}

test("strings may be of any length", async () => {
  const { data } = await read("sound/words");
  assert.ok(data[0] === "short" && data[1] === "long".repeat(1_000_000));
});

test("zarr-python reads what zarrita wrote", async () => {
  const array = await zarr.create(new FileSystemStore("written"), {
    shape: [300, 200],
    chunkShape: [128, 64],
    dtype: "float32",
    fillValue: 0,
    codecs: [
      { name: "bytes", configuration: { endian: "little" } },
      { name: "huff", configuration: { level: "fast" } },
    ],
  });
  await zarr.set(array, null, { data: grid, shape: [300, 200], stride: [200, 1] });
  python("check", "written");
});

test("a damaged or oversized chunk fails the read", async () => {
  const chunk = readFileSync("spoilt/format3/c/0/0");
  writeFileSync("spoilt/format3/c/0/0", chunk.subarray(0, -1));
  await assert.rejects(read("spoilt/format3"), ({ cause }) => /truncated/.test(cause.message));
  writeFileSync("spoilt/format2/0.0", compress(new Uint8Array(3 << 20)));
  await assert.rejects(read("spoilt/format2"), ({ cause }) => /limit/.test(cause.message));
});

test("a chunk that could not be read back is not written", () => {
  const codec = HuffCodec.fromConfig({}, { dataType: "uint8", shape: [10] });
  assert.throws(() => codec.encode(new Uint8Array(2 << 20)), /could not be read back/);
});

test("the settings are those of the Python codec", () => {
  const data = wave(Int16Array, 20_000, 1000, 3);
  const codec = HuffCodec.fromConfig({ id: "huff", level: "huffman" });
  assertSame(codec.encode(data), compress(data, { level: "huffman" }));
  assert.equal(HuffCodec.fromConfig(undefined).level, "default");
  assert.throws(() => HuffCodec.fromConfig({ level: 3 }), /level must be/);
  for (const config of [{ speed: 1 }, { id: "zstd" }, "fast", null]) {
    assert.throws(() => HuffCodec.fromConfig(config), /not a description/);
  }
});
