/* A stub of libX11, for a Linux that lacks it. EnergyPlus links to libX11 for its PixelCounting
 * shading method, and falls back to PolygonClipping when there is no display. */
#include "system.h"

EXPORT int XInitThreads(void) { return 1; }
EXPORT void XrmInitialize(void) {}
EXPORT void *XOpenDisplay(const char *name) { return NULL; }
