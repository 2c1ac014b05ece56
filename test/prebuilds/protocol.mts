// What app/probe.cjs is given, what it answers, and what the report makes of that.

export interface Counts {
  readonly total: number;
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
}

export interface Job {
  /** Without it, the package chooses. */
  readonly backend?: string;
  /** The options of `runVectors`. */
  readonly vectors: { folder: string; own: boolean; suites?: readonly string[] };
  /** The test loader, and the platform that it stands in for. */
  readonly loader?: { path: string; platform: string; hideSha3: boolean };
  readonly output: string;
}

export interface Observation {
  readonly runtime: string;
  /** The binary that was loaded: as the runtime names it, and from the package's root. */
  readonly path: string;
  readonly file: string;
  readonly sha256: string;
  readonly backend: string;
  readonly availableBackends: readonly string[];
  readonly vectors: {
    counts: Counts;
    suites: Record<string, Counts>;
    failures: { file: string; tcId: number; reason: string }[];
  };
}

export interface Row {
  readonly target: string;
  readonly runtime: string;
  readonly how: string;
  /** On the target's own operating system and CPU, with nothing in between. */
  readonly native: boolean;
  readonly backend: string;
  readonly status: 'passed' | 'failed' | 'not run';
  /** Why it failed or did not run. */
  readonly reason?: string;
  readonly path?: string;
  readonly sha256?: string;
  readonly counts?: Counts;
  readonly suites?: Record<string, Counts>;
}

export interface Report {
  /** False if only some suites were run. */
  readonly allVectors: boolean;
  readonly rows: readonly Row[];
}
