// One of Electron's utility processes, which does not end by itself.
const { probe } = require('./probe.cjs');

probe(String(process.argv.at(-1))).then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
