// Installs the package as a user would, into an empty project under `folder`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './process';

/** Packs what is built, without building again: other tests may be loading it. */
export function pack(folder) {
  const output = run('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', folder]);
  const [{ filename, files, size }] = Object.values(
    JSON.parse(output.slice(output.search(/^[[{]/m))),
  );
  return { tarball: join(folder, filename), files: files.map(({ path }) => path), size };
}

export function emptyProject(folder, name = 'project') {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ name, private: true }));
  return project;
}

/** Returns the project's folder. `spec` is a tarball or a URL. */
export function install(folder, spec = pack(folder).tarball, flags = []) {
  const project = emptyProject(folder);
  run('npm', ['install', '--prefer-offline', ...flags, spec], { cwd: project });
  return project;
}
