// `mldsa/noble` where no addon can load. The app installs this optional peer.
// @ts-expect-error A bundler, unlike Node 20, can require an ES module.
export * from '@noble/post-quantum/ml-dsa.js';
