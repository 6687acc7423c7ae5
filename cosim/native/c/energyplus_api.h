/* The part of EnergyPlus's C API that we use. */
#ifndef ENERGYPLUS_API_H
#define ENERGYPLUS_API_H

#include "model.h"

typedef void Callback(void *state);

/* We use stateNewPython, because with stateNew EnergyPlus also shuts down a host's own Python. */
#define API(F)                                                                   \
    F(void *, stateNewPython, void)                                              \
    F(void, stateDelete, void *)                                                 \
    F(int, energyplus, void *, int, const char **)                               \
    F(void, stopSimulation, void *)                                              \
    F(void, setConsoleOutputState, void *, int)                                  \
    F(void, setEnergyPlusRootDirectory, void *, const char *)                    \
    F(void, callbackAfterNewEnvironmentWarmupComplete, void *, Callback *)       \
    F(void, callbackEndOfZoneTimeStepAfterZoneReporting, void *, Callback *)     \
    F(int, kindOfSim, void *)                                                    \
    F(int, month, void *)                                                        \
    F(int, dayOfMonth, void *)                                                   \
    F(int, hour, void *)                                                         \
    F(int, zoneTimeStepNum, void *)                                              \
    F(int, numTimeStepsInHour, void *)                                           \
    F(void, requestVariable, void *, const char *, const char *)                 \
    F(int, getVariableHandle, void *, const char *, const char *)                \
    F(int, getMeterHandle, void *, const char *)                                 \
    F(int, getActuatorHandle, void *, const char *, const char *, const char *)  \
    F(double, getVariableValue, void *, int)                                     \
    F(double, getMeterValue, void *, int)                                        \
    F(void, setActuatorValue, void *, int, double)

#define DECLARE(Result, name, ...) Result (*name)(__VA_ARGS__);
typedef struct {
    API(DECLARE)
    char folder[PATH_BYTES];
} Api;

int load_api(Model *model, Api *api);

#endif
