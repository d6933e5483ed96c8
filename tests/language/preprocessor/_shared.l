#ifndef SHARED
#define SHARED 3
#include "_shared.l"
#endif
