// SSE2 on x86-64, NEON on aarch64.
#define SEIRC_ISA baseline
#define SEIRC_WIDTH 2
#include "ode/kernels.inc"
