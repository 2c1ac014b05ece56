// The little of Electron's API that our two Electron programs call, on plain Node. It catches
// mistakes in their own code, and says nothing about Electron.
const { fork } = require('node:child_process');

/** In a child, which is started with this file preloaded. */
if (process.send) {
  process.parentPort = {
    on: (event, listener) => process.on(event, (data) => listener({ data })),
    postMessage: (message) => process.send(message),
  };
}

exports.app = {
  whenReady: async () => {},
  exit: (code) => process.exit(code),
  commandLine: {
    getSwitchValue: (name) =>
      process.argv.find((arg) => arg.startsWith(`--${name}=`))?.slice(name.length + 3) ?? '',
  },
};

exports.utilityProcess = {
  fork(script, args = []) {
    const child = fork(script, args, {
      execArgv: ['--require', __filename],
      serialization: 'advanced',
    });
    return Object.assign(child, { postMessage: child.send });
  },
};
