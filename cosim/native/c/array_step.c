/* Export the array's time step to our own master, so that a first run needn't compile it. */
#include "model.h"

typedef double Step(void *array, void *weather, double temp_roof, double roof_convection, void *out);
Step cosim_step_none, cosim_step_pcm, cosim_step_spray, cosim_step_pvt;

EXPORT Step *cosim_array_step(int kind) {
    Step *steps[] = {cosim_step_none, cosim_step_pcm, cosim_step_spray, cosim_step_pvt};
    return steps[kind];
}
