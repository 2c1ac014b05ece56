// What the prebuilt Windows binaries would otherwise take from the C runtime's start-up code. They
// have no entry point, so no static constructor runs; the build refuses code that has one.
#include <stdlib.h>
#include <windows.h>
// After windows.h, which it needs.
#include <delayimp.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the toolchain's names.
extern IMAGE_DOS_HEADER __ImageBase;

// The delay-load hook: the linker's thunks call this on the first use of each Node-API function.
// The import table says node.exe, but the functions are in whichever program loaded us, under any
// name (Electron, a single executable), or in libnode.dll where Node is embedded.
FARPROC WINAPI __delayLoadHelper2(const ImgDelayDescr *library, FARPROC *slot) {
  const char *image = (const char *)&__ImageBase;
  const FARPROC *slots = (const FARPROC *)(image + library->rvaIAT);
  const IMAGE_THUNK_DATA *names = (const IMAGE_THUNK_DATA *)(image + library->rvaINT);
  const IMAGE_IMPORT_BY_NAME *import =
      (const IMAGE_IMPORT_BY_NAME *)(image + names[slot - slots].u1.AddressOfData);

  HMODULE host = GetModuleHandleA("libnode.dll");
  if (host == NULL) host = GetModuleHandleA(NULL);
  const FARPROC function = GetProcAddress(host, (const char *)import->Name);
  if (function == NULL) abort();
  // Threads that race here store the same value.
  __atomic_store_n(slot, function, __ATOMIC_RELAXED);
  return function;
}
// NOLINTEND(bugprone-reserved-identifier)

// The stack probe. Windows grows a stack one guard page at a time, so a function with a large frame
// first calls this to touch each page of it, from the top down.
#ifdef __aarch64__
// x15 is the frame's size in units of 16 bytes. Only x16, x17 and the flags may change.
__asm__(
    ".text\n"
    ".p2align 2\n"
    ".globl __chkstk\n"
    "__chkstk:\n"
    "  mov x16, sp\n"
    "  sub x17, x16, x15, lsl #4\n"
    "1:\n"
    "  sub x16, x16, #4096\n"
    "  cmp x16, x17\n"
    "  csel x16, x16, x17, hi\n"
    "  ldr xzr, [x16]\n"
    "  b.hi 1b\n"
    "  ret\n");
#else
// rax is the frame's size in bytes. Only the flags may change.
__asm__(
    ".text\n"
    ".globl ___chkstk_ms\n"
    "___chkstk_ms:\n"
    "  push %rcx\n"
    "  push %rdx\n"
    "  lea 24(%rsp), %rcx\n"
    "  mov %rcx, %rdx\n"
    "  sub %rax, %rdx\n"
    "1:\n"
    "  sub $4096, %rcx\n"
    "  cmp %rdx, %rcx\n"
    "  cmovb %rdx, %rcx\n"
    "  testb $0, (%rcx)\n"
    "  cmp %rdx, %rcx\n"
    "  ja 1b\n"
    "  pop %rdx\n"
    "  pop %rcx\n"
    "  ret\n");
#endif
