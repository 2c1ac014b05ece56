// What the name of a key's file says about it.
import { lstatSync, realpathSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { isStdout } from './output';

/** The path, and the file that it leads to if it is a symbolic link. */
function namesOf(path: string): string[] {
  try {
    const isLink = !isStdout(path) && lstatSync(path).isSymbolicLink();
    return isLink ? [path, realpathSync(path)] : [path];
  } catch {
    return [path];
  }
}

/** People hand out a file whose name ends in the word pub or public. Gives that name. */
export function findPublicName(path: string): string | undefined {
  return namesOf(path).find((name) => /(?<![\p{L}\p{N}])pub(lic)?$/iu.test(name));
}

/** Elsewhere in a name the word may mean anything, as in public-api.pem. */
export function mentionsPublic(path: string): boolean {
  return /(?<!\p{L})pub(lic)?(key)?(?!\p{L})/iu.test(basename(path));
}

export function formatOfName(path: string): 'pem' | 'der' | 'jwk' | 'cose' {
  const extension = extname(path).toLowerCase();
  if (extension === '.der') return 'der';
  if (extension === '.cose' || extension === '.cbor') return 'cose';
  return extension === '.jwk' || extension === '.json' ? 'jwk' : 'pem';
}
