/** The bundle in dist that every entry point shares. lib/addon/load.ts knows it by this name. */
export const CORE = 'mldsa-core';
/** The folders of lib that it holds. */
export const CORE_FOLDERS = ['addon', 'async', 'common', 'formats', 'keys'];
