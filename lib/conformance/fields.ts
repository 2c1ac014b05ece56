// Strict reading of JSON: a field that no reader asked for is an error.

/** A vector file that is missing, altered or not understood. */
export class VectorFileError extends Error {
  static {
    this.prototype.name = 'VectorFileError';
  }
}

/** Quotes text from a file for a message. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 60 ? `${text.slice(0, 60)}...` : text;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export class Fields {
  readonly #record: Record<string, unknown>;
  readonly #unread: Set<string>;
  /** The file, and the place in it. */
  readonly where: string;

  /** Gives `value` to `reader`, then fails on whatever that left unread. */
  static read<T>(value: unknown, where: string, reader: (fields: Fields) => T): T {
    if (!isRecord(value)) throw new VectorFileError(`${where}: expected an object`);
    const fields = new Fields(value, where);
    const result = reader(fields);
    for (const name of fields.#unread) fields.fail(`unknown field ${quote(name)}`);
    return result;
  }

  private constructor(record: Record<string, unknown>, where: string) {
    this.#record = record;
    this.#unread = new Set(Object.keys(record));
    this.where = where;
  }

  fail(problem: string): never {
    throw new VectorFileError(`${this.where}: ${problem}`);
  }

  has(name: string): boolean {
    return Object.hasOwn(this.#record, name);
  }

  /** Accepts fields that only document the file. */
  ignore(...names: string[]): void {
    for (const name of names) this.#unread.delete(name);
  }

  #take<T>(name: string, expected: string, accepts: (value: unknown) => boolean): T {
    if (!this.has(name)) this.fail(`missing field "${name}"`);
    const value = this.#record[name];
    if (!accepts(value)) this.fail(`"${name}" must be ${expected}; got ${quote(value)}`);
    this.#unread.delete(name);
    return value as T;
  }

  string(name: string): string {
    return this.#take(name, 'a string', (value) => typeof value === 'string');
  }

  strings(name: string): string[] {
    return this.#take(
      name,
      'a list of strings',
      (value) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
    );
  }

  integer(name: string): number {
    return this.#take(
      name,
      'a whole number',
      (value) => Number.isSafeInteger(value) && (value as number) >= 0,
    );
  }

  boolean(name: string): boolean {
    return this.#take(name, 'true or false', (value) => typeof value === 'boolean');
  }

  record(name: string): Record<string, unknown> {
    return this.#take(name, 'an object', isRecord);
  }

  isObject(name: string): boolean {
    return isRecord(this.#record[name]);
  }

  object<T>(name: string, reader: (fields: Fields) => T): T {
    return Fields.read(this.record(name), `${this.where}, ${name}`, reader);
  }

  oneOf<T extends string>(name: string, choices: readonly T[]): T {
    return this.#take(name, choices.join(' or '), (value) => choices.includes(value as T));
  }

  hex(name: string): Uint8Array {
    const text = this.string(name);
    const bytes = Buffer.from(text, 'hex');
    // Decoding stops at the first bad pair, and reads only the low byte of a wide character.
    if (bytes.length * 2 !== Buffer.byteLength(text)) this.fail(`"${name}" is not hexadecimal`);
    return bytes;
  }

  optionalHex(name: string): Uint8Array | undefined {
    return this.has(name) ? this.hex(name) : undefined;
  }

  nullableHex(name: string): Uint8Array | undefined {
    if (this.#record[name] !== null) return this.hex(name);
    this.ignore(name);
    return undefined;
  }

  list<T>(name: string, reader: (fields: Fields) => T): T[] {
    return this.#take<unknown[]>(name, 'a list', Array.isArray).map((item, index) =>
      Fields.read(item, `${this.where}, ${name}[${index}]`, reader),
    );
  }
}
