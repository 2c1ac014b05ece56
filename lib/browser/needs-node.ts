// Every other entry point, where no addon can load.
throw new Error(
  'this entry point of mldsa needs Node, but it was bundled for a browser or an edge runtime. ' +
    "There, use 'mldsa/noble', 'mldsa/webcrypto' or 'mldsa/register'",
);
