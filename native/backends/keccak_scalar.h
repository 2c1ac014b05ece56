// keccak_permute on one state in general-purpose registers.
#include "backend.h"

typedef uint64_t word;

MLDSA_INLINE word word_rotate(word a, unsigned n) { return (a << n) | (a >> (64 - n)); }

#define WORD_SPLAT(constant) (constant)
#define WORD_XOR(a, b) ((a) ^ (b))
#define WORD_XOR3(a, b, c) ((a) ^ (b) ^ (c))
#define WORD_XOR_ROTATED(a, b) ((a) ^ word_rotate(b, 1))
#define WORD_ROTATE_XOR(a, b, n) word_rotate((a) ^ (b), n)
#define WORD_CHI(a, b, c) ((a) ^ (~(b) & (c)))

#include "keccak_permutation.h"
