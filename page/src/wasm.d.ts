// What `src/ui/web/bindings.rs` exports. The build puts the generated module in its place.

declare module "unravel-wasm" {
  export default function init(options: {
    module_or_path: WebAssembly.Module;
  }): Promise<{ memory: WebAssembly.Memory }>;
  export function most_bytes(): number;
  /** It posts each answer itself, as JSON. */
  export function answer(order: string): void;
  export class BoundPage {
    constructor(seed: bigint, tab: string);
    set_time(time: bigint): void;
    open_file(name: string, bytes: Uint8Array): void;
    handle(event: string): void;
    tick(): void;
    state(): string;
    frame(): string;
  }
}
