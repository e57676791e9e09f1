/** The runtime that Go's wasm_exec.js defines. */
declare class Go {
  importObject: WebAssembly.Imports;
  argv: string[];
  env: Record<string, string>;
  exit: (code: number) => void;
  exited: boolean;
  /** The program's memory, once it runs. */
  mem: DataView;
  /** Hands the program its next event. */
  _resume(): void;
  _scheduledTimeouts: Map<number, number>;
  /** Only the copy that syumai/workers ships takes a context. */
  run(instance: WebAssembly.Instance, context?: object): Promise<void>;
}
