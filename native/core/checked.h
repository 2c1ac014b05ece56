// The checked build, in which the schedulers assert their invariants. Only tests define
// MLDSA_CHECKED: some of the assertions branch on secrets.
#ifndef MLDSA_CORE_CHECKED_H
#define MLDSA_CORE_CHECKED_H

#ifdef MLDSA_CHECKED
// Defined by the test.
_Noreturn void mldsa_broken_invariant(const char *invariant);
#define MLDSA_ASSERT(condition, invariant) \
  ((condition) ? (void)0 : mldsa_broken_invariant(invariant))
#else
#define MLDSA_ASSERT(condition, invariant) ((void)0)
#endif

#endif
