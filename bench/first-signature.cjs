// Prints how many milliseconds a new process takes to load the package in a folder, import a PEM
// key and sign. It is a file, since Node loads some of its modules ahead for any other script.
const PEM = `-----BEGIN PRIVATE KEY-----
MDQCAQAwCwYJYIZIAWUDBAMSBCKAIAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA
AAAAAAAA
-----END PRIVATE KEY-----`;

const start = process.hrtime.bigint();
require(String(process.argv[2])).PrivateKey.import(PEM).sign('hello');
const nanoseconds = process.hrtime.bigint() - start;
console.log(Number(nanoseconds) / 1e6);
