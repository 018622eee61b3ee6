#if defined(__x86_64__) && SEIRC_WIDEST >= 8
#define SEIRC_ISA avx512
#define SEIRC_WIDTH 8
#define SEIRC_TARGET "avx512f,avx512vl,avx512dq,avx2,fma"
#include "ode/kernels.inc"
#endif
