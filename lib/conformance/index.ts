// The vector runner, as the command and the project's own tools use it. It is a bundle of its own.
export * from './adapter';
export * from './cases';
export * from './check';
export * from './digest';
export * from './expand';
export * from './extended';
export * from './fields';
export * from './files';
export * from './junit';
export * from './key-wrapping';
export * from './load-adapter';
export * from './pins';
export * from './read-json';
export * from './recipes';
export * from './run';
