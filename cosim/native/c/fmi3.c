/* FMI 3.0 for co-simulation, under the standard's names. */
#include "model.h"

typedef void Logger(void *, int, const char *, const char *);
typedef const uint32_t *References;

static void report(const Model *model) {
    ((Logger *)model->logger)(model->environment, FAILED, "logStatusError", model->failure);
}

static int check_counts(Model *m, size_t references, size_t values) {
    return references == values ? OK : fail(m, "Each variable has one value.");
}

EXPORT Model *fmi3InstantiateCoSimulation(
    const char *instanceName, const char *instantiationToken, const char *resourcePath, bool visible,
    bool loggingOn, bool eventModeUsed, bool earlyReturnAllowed, References requiredIntermediateVariables,
    size_t nRequiredIntermediateVariables, void *instanceEnvironment, Logger *logMessage,
    void *intermediateUpdate) {
    Model *model = new_model(instanceName, report, (void *)logMessage, instanceEnvironment);
    if (!model) return NULL;
    format(model->resources, PATH_BYTES, "%s", resourcePath ? resourcePath : "");
    return load_model(model, instantiationToken);
}

EXPORT int fmi3EnterInitializationMode(Model *m, bool toleranceDefined, double tolerance,
                                       double startTime, bool stopTimeDefined, double stopTime) {
    return set_times(m, startTime, stopTimeDefined, stopTime) ? FAILED : enter_initialization(m);
}

EXPORT int fmi3DoStep(Model *m, double time, double step, bool noRewind, bool *eventHandlingNeeded,
                      bool *terminateSimulation, bool *earlyReturn, double *lastSuccessfulTime) {
    int status = do_step(m, time, step);
    if (eventHandlingNeeded) *eventHandlingNeeded = false;
    if (terminateSimulation) *terminateSimulation = false;
    if (earlyReturn) *earlyReturn = false;
    if (m && lastSuccessfulTime) *lastSuccessfulTime = m->clock.time_s;
    return status;
}

EXPORT const char *fmi3GetVersion(void) { return "3.0"; }
EXPORT int fmi3SetDebugLogging(Model *m) { return OK; } /* only errors are logged, and always */
EXPORT Model *fmi3InstantiateModelExchange(void) { return NULL; }
EXPORT Model *fmi3InstantiateScheduledExecution(void) { return NULL; }
EXPORT void fmi3FreeInstance(Model *m) { free_model(m); }
EXPORT int fmi3ExitInitializationMode(Model *m) { return exit_initialization(m); }
EXPORT int fmi3Terminate(Model *m) { return terminate_model(m); }
EXPORT int fmi3Reset(Model *m) { return reset_model(m); }

#define ACCESS(name, Value, function)                                              \
    EXPORT int name(Model *m, References vr, size_t n, Value *values, size_t nValues) { \
        return check_counts(m, n, nValues) ? FAILED : function(m, vr, n, values);  \
    }
ACCESS(fmi3GetFloat64, double, get_reals) ACCESS(fmi3SetFloat64, const double, set_reals)
ACCESS(fmi3GetString, const char *, get_strings) ACCESS(fmi3SetString, const char *, set_strings)

EXPORT int fmi3GetFMUState(Model *m, void **state) { return save_state(m, state); }
EXPORT int fmi3SetFMUState(Model *m, void *state) { return restore_state(m, state); }
EXPORT int fmi3FreeFMUState(Model *m, void **state) { return free_state(state); }
EXPORT int fmi3SerializedFMUStateSize(Model *m, void *state, size_t *size) { return state_size(m, size); }
EXPORT int fmi3SerializeFMUState(Model *m, void *state, char *bytes, size_t size) { return serialize_state(m, state, bytes, size); }
EXPORT int fmi3DeserializeFMUState(Model *m, const char *bytes, size_t size, void **state) { return deserialize_state(m, bytes, size, state); }

/* The caller clears the stack, so these may leave out the arguments that they don't use. */
#define NONE(name) EXPORT int name(Model *m, References vr, size_t n) { return no_such_variables(m, n); }
#define NO_VARIABLES(type) NONE(fmi3Get##type) NONE(fmi3Set##type)
#define UNSUPPORTED(name) EXPORT int fmi3##name(Model *m) { return fail(m, "fmi3" #name " is not supported."); }

NO_VARIABLES(Float32) NO_VARIABLES(Boolean) NO_VARIABLES(Binary) NO_VARIABLES(Clock)
NO_VARIABLES(Int8) NO_VARIABLES(Int16) NO_VARIABLES(Int32) NO_VARIABLES(Int64)
NO_VARIABLES(UInt8) NO_VARIABLES(UInt16) NO_VARIABLES(UInt32) NO_VARIABLES(UInt64)
NO_VARIABLES(IntervalDecimal) NO_VARIABLES(IntervalFraction)
NO_VARIABLES(ShiftDecimal) NO_VARIABLES(ShiftFraction)

UNSUPPORTED(EnterEventMode) UNSUPPORTED(EnterStepMode) UNSUPPORTED(EnterContinuousTimeMode)
UNSUPPORTED(EnterConfigurationMode) UNSUPPORTED(ExitConfigurationMode)
UNSUPPORTED(GetNumberOfVariableDependencies) UNSUPPORTED(GetVariableDependencies)
UNSUPPORTED(GetDirectionalDerivative) UNSUPPORTED(GetAdjointDerivative) UNSUPPORTED(GetOutputDerivatives)
UNSUPPORTED(EvaluateDiscreteStates) UNSUPPORTED(UpdateDiscreteStates) UNSUPPORTED(ActivateModelPartition)
UNSUPPORTED(CompletedIntegratorStep) UNSUPPORTED(SetTime) UNSUPPORTED(GetEventIndicators)
UNSUPPORTED(GetContinuousStates) UNSUPPORTED(SetContinuousStates) UNSUPPORTED(GetContinuousStateDerivatives)
UNSUPPORTED(GetNominalsOfContinuousStates) UNSUPPORTED(GetNumberOfContinuousStates)
UNSUPPORTED(GetNumberOfEventIndicators)
