/** The WebAssembly module, on data that it reads and writes in pieces. */

/** In the order of `LEVELS` in `js/wasm/src/lib.rs`. */
const LEVELS = ["huffman", "fast", "default", "best"] as const;

/** How hard to compress. `"huffman"` codes the bytes as they are, with no search. */
export type Level = (typeof LEVELS)[number];

/** Gives the `length` bytes at `position`, or fewer at the end. */
export type Source = (position: number, length: number) => Uint8Array;

/** Takes the next piece of output, which is valid only during the call. */
export type Sink = (piece: Uint8Array<ArrayBuffer>) => void;

export interface Block {
  /** How it is coded, in the words of `huff info`. */
  transform: string;
  originalLength: number;
  needsBase: boolean;
}

interface Exports {
  memory: WebAssembly.Memory;
  compress(level: number, hasBase: boolean): void;
  decompress(hasBase: boolean): void;
  list(): number;
}

/** What the module may use during one call. */
interface Call {
  input: Source;
  base?: Source | undefined;
  output?: Sink;
  onBlock?: (block: Block) => void;
  failure?: string;
}

/** The other side of `js/wasm/src/host.rs`. */
class Instance {
  readonly #exports: Exports;
  #call: Call | undefined;

  constructor(module: WebAssembly.Module) {
    const decoder = new TextDecoder();
    const bytes = (at: number, length: number) =>
      new Uint8Array(this.#exports.memory.buffer, at, length);
    const host = {
      read: (isBase: number, position: number, to: number, length: number) => {
        const piece = (isBase ? this.#call?.base : this.#call?.input)?.(position, length) ?? [];
        bytes(to, length).set(piece);
        return piece.length;
      },
      write: (from: number, length: number) => this.#call?.output?.(bytes(from, length)),
      block: (text: number, length: number, originalLength: number, needsBase: number) => {
        const transform = decoder.decode(bytes(text, length));
        this.#call?.onBlock?.({ transform, originalLength, needsBase: needsBase !== 0 });
      },
      fail: (text: number, length: number) => {
        if (this.#call) this.#call.failure = decoder.decode(bytes(text, length));
      },
    };
    this.#exports = new WebAssembly.Instance(module, { host }).exports as unknown as Exports;
  }

  run<T>(call: Call, work: (exports: Exports) => T): T {
    this.#call = call;
    const result = work(this.#exports);
    this.#call = undefined;
    return result;
  }
}

export class Engine {
  readonly #module: WebAssembly.Module;
  #idle: Instance | undefined;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  compress(input: Source, output: Sink, level: Level, base?: Source): void {
    this.#run({ input, output, base }, (wasm) => {
      wasm.compress(LEVELS.indexOf(level), base !== undefined);
    });
  }

  /** Only blocks whose checksum has passed reach `output`. */
  decompress(input: Source, output: Sink, base?: Source): void {
    this.#run({ input, output, base }, (wasm) => {
      wasm.decompress(base !== undefined);
    });
  }

  /**
   * Shows each block as its header has it, up to the first fault, which only `decompress` reports.
   * Returns whether the input begins as a huff file.
   */
  list(input: Source, onBlock: (block: Block) => void): boolean {
    return this.#run({ input, onBlock }, (wasm) => wasm.list() !== 0);
  }

  #run<T>(call: Call, work: (exports: Exports) => T): T {
    const instance = this.#idle ?? new Instance(this.#module);
    // An exception skips Rust's cleaning up, so only an instance that has returned is used again.
    this.#idle = undefined;
    const result = instance.run(call, work);
    this.#idle = instance;
    if (call.failure !== undefined) throw new Error(call.failure);
    return result;
  }
}

export function checkLevel(level: unknown): Level {
  const known = LEVELS.find((name) => name === level);
  if (known) return known;
  throw new RangeError(`level must be one of ${LEVELS.join(", ")}, not ${String(level)}`);
}
