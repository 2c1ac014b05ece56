// keccak_permute on registers of any width. The including file defines `word`, WORD_SPLAT, WORD_XOR
// and WORD_INTRINSIC(name) to give the intrinsic of that width.
#define WORD_XOR_ROTATED(a, b) WORD_XOR(a, WORD_INTRINSIC(rol_epi64)(b, 1))
#define WORD_ROTATE_XOR(a, b, n) WORD_INTRINSIC(rol_epi64)(WORD_XOR(a, b), n)

// The last argument is the truth table, with a, b and c as the bits of the index.
#define WORD_XOR3(a, b, c) WORD_INTRINSIC(ternarylogic_epi64)(a, b, c, 0x96)
#define WORD_CHI(a, b, c) WORD_INTRINSIC(ternarylogic_epi64)(a, b, c, 0xd2)

// Left to itself, GCC keeps more values live than there are registers.
#if defined(__GNUC__) && !defined(__clang__)
#define WORD_PIN(a) __asm__ volatile("" : "+v"(a))
#endif

// MemorySanitizer reports any secret that reaches vpternlog, so it gets the same logic spelt out.
#ifdef __has_feature
#if __has_feature(memory_sanitizer)
#undef WORD_XOR3
#undef WORD_CHI
#define WORD_XOR3(a, b, c) ((a) ^ (b) ^ (c))
#define WORD_CHI(a, b, c) ((a) ^ (~(b) & (c)))
#endif
#endif

#include "../keccak_permutation.h"
