#pragma once

#include <cstdlib>

// Has a function of plain loops compiled for AVX2 too, and chosen when the processor has it. The results are the same
// to the bit. It must not throw, since GCC 12 cannot unwind through the choice.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define SONOREEL_WIDE [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#else
#define SONOREEL_WIDE
#endif
