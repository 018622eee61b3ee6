#if defined(__x86_64__) && SEIRC_WIDEST >= 4
#define SEIRC_ISA avx2
#define SEIRC_WIDTH 4
#define SEIRC_TARGET "avx2,fma"
#include "ode/kernels.inc"
#endif
