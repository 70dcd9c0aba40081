/** What the page and its worker tell each other. */

export interface Job {
  module: WebAssembly.Module;
  file: File;
  base: File | undefined;
}

export type Direction = "compress" | "decompress";

/** The blocks that are coded in one way. */
export interface Finding {
  transform: string;
  originalLength: number;
}

export type Report =
  | { kind: "progress"; direction: Direction; share: number }
  | { kind: "done"; direction: Direction; result: Blob; findings: Finding[] }
  | { kind: "failed"; cause: string; needsBase: boolean };
