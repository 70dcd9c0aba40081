// Only compiled, to see that the package's types suit a user's program and zarrita's registry.

import { compress, decompress, type Level } from "huffcodec";
import { HuffCodec } from "huffcodec/zarr";
import { registry } from "zarrita";

for (const name of ["huff", "numcodecs.huff"]) registry.set(name, async () => HuffCodec);

const level: Level = "best";
const packed = compress(new Float32Array(10), { level });
export const blob = new Blob([decompress(packed, { limit: 40 })]);

// @ts-expect-error There is no such level.
compress(packed, { level: 9 });
