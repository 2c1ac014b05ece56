import { setFlagsFromString } from 'node:v8';

/**
 * A long list's names outlive collections, which V8 answers by growing its young generation to
 * 64 MB. All else here dies young, so that would buy nothing.
 */
export function keepHeapSmall(): void {
  if (!('Bun' in globalThis || 'Deno' in globalThis))
    setFlagsFromString('--semi-space-growth-factor=1');
}
