// How the prebuilt binaries are compiled. build/ adds each target's triple and headers.

export const CLANG = 'clang-19';

const COMMON_FLAGS: readonly string[] = [
  '-O3',
  '-DNDEBUG',
  '-fPIC',
  '-fvisibility=hidden',
  '-ffunction-sections',
  '-fdata-sections',
];

/** For native/core and native/backends. The constant-time check compiles with these too. */
export const CORE_FLAGS: readonly string[] = ['-std=c11', '-ffreestanding', ...COMMON_FLAGS];

/** For native/addon. C++20 instantiates std::string in place, so no C++ library is linked. */
export const GLUE_FLAGS: readonly string[] = [
  '-std=c++20',
  '-fno-exceptions',
  '-fno-rtti',
  '-fno-threadsafe-statics',
  '-fvisibility-inlines-hidden',
  ...COMMON_FLAGS,
];
