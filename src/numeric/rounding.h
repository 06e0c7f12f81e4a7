// Makevars puts this at the top of every file. A fused multiply-add rounds once
// where other processors round twice, so it would tie the draws for a seed to
// the processor. Compilers for ARM fuse unless they are told not to.
#pragma once

#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#endif
