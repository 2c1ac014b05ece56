// How each kernel of backend.h is called. main.c includes this list twice, and fails if a member
// of mldsa_backend is missing from it.
//
// TRACED(kernel, cases, arguments...) is a kernel that handles secrets. A case fixes the public
// arguments, and all secrets must then give one trace. The arguments can use the back end `b`, the
// case's number `n`, the parameter set `p` (number n % 3) and the operands of operands.h.
//
// PUBLIC(member) is data, or a kernel that is never given a secret.

PUBLIC(name)
PUBLIC(lanes)
PUBLIC(least_lanes)
PUBLIC(sample_uniform_vartime)

TRACED(keccak, 1, states(1))
TRACED(keccak_lanes, 1, states(b->lanes))
TRACED(read_lanes, 2, output(2), 192, states(b->lanes), rate(n))

TRACED(ntt, 1, output(1), below(1, MLDSA_Q))
TRACED(dot, 8, output(1), below(n + 1, MLDSA_Q), below(n + 1, MLDSA_NTT_BOUND), n + 1)
TRACED(inverse_ntt, 1, output(1), below(1, MLDSA_Q))
TRACED(challenge_product, 3, output(1), public_challenge(p->tau), rotations(p->eta), p->eta)

TRACED(add, 1, output(1), below(1, MLDSA_Q), below(1, MLDSA_Q))
TRACED(add_mod, 1, output(1), residues(0), below(1, MLDSA_Q))
TRACED(subtract_mod, 1, output(1), residues(0), below(1, MLDSA_Q))
TRACED(norm_reaches, 12, around(norm_bound(p, n / 3)), norm_bound(p, n / 3))

TRACED(power2round, 1, output(1), output(1), residues(1 << (MLDSA_D - 1)))
TRACED(high_bits, 2, output(1), residues(p->rounding.gamma2), &p->rounding)
TRACED(low_bits, 2, output(1), residues(p->rounding.gamma2), &p->rounding)
TRACED(make_hint, 2, output(1), residues(p->rounding.gamma2), residues(p->rounding.gamma2),
       &p->rounding)

// From an empty polynomial to one that lacks a single coefficient.
TRACED(sample_bounded, 18, output(1), n / 3 * 51, nibbles(p->eta, n), rate(n), p->eta)

TRACED(pack, PACKINGS, output(1), packable(packing(n)), packing(n))
TRACED(unpack, PACKINGS, output(1), packed(packing(n)), packing(n))
