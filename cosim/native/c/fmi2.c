/* FMI 2.0 for co-simulation, under the standard's names. */
#include <string.h>

#include "model.h"

enum { DISCARD = 2, CO_SIMULATION = 1, LAST_SUCCESSFUL_TIME = 2, TERMINATED_STATUS = 3 };
typedef void Logger(void *, const char *, int, const char *, const char *, ...);
typedef struct {
    Logger *logger;
    void *allocateMemory, *freeMemory, *stepFinished, *componentEnvironment;
} Callbacks;
typedef const uint32_t *References;

/* The host's logger reads a message as a printf format, in which # starts a value reference. */
static void report(const Model *model) {
    char escaped[2 * MESSAGE_BYTES], *end = escaped;
    for (const char *letter = model->failure; *letter; *end++ = *letter++)
        if (*letter == '%' || *letter == '#') *end++ = *letter;
    *end = 0;
    ((Logger *)model->logger)(model->environment, model->name, FAILED, "logStatusError", escaped);
}

static int hex_digit(char letter) {
    const char *digits = "0123456789abcdef", *found = letter > ' ' ? strchr(digits, letter | 0x20) : NULL;
    return found ? (int)(found - digits) : -1;
}

/* Hosts write file:/path, file:///path, file://localhost/path or file://server/path. */
static void path_from_uri(const char *uri, char path[PATH_BYTES]) {
    bool is_uri = !strncmp(uri, "file:", 5);
    if (is_uri) {
        uri += 5;
        if (!strncmp(uri, "//localhost/", 12)) uri += 11;
        else if (!strncmp(uri, "///", 3)) uri += 2;
    }
    char *end = path;
    for (; *uri && end < path + PATH_BYTES - 1; uri++)
        if (is_uri && *uri == '%' && hex_digit(uri[1]) >= 0 && hex_digit(uri[2]) >= 0) {
            *end++ = (char)(16 * hex_digit(uri[1]) + hex_digit(uri[2]));
            uri += 2;
        } else {
            *end++ = *uri;
        }
    *end = 0;
#ifdef _WIN32
    size_t slashes = path[0] != '/' ? 0 : path[1] == '/' ? 2 : 1;
    if (path[slashes] && path[slashes + 1] == ':') memmove(path, path + slashes, strlen(path + slashes) + 1);
#endif
}

EXPORT Model *fmi2Instantiate(const char *instanceName, int fmuType, const char *fmuGUID,
                              const char *fmuResourceLocation, const Callbacks *functions,
                              int visible, int loggingOn) {
    Model *model = new_model(instanceName, report, functions ? (void *)functions->logger : NULL,
                             functions ? functions->componentEnvironment : NULL);
    if (!model) return NULL;
    if (fmuType != CO_SIMULATION) {
        fail(model, "This FMU is for co-simulation only.");
        free_model(model);
        return NULL;
    }
    path_from_uri(fmuResourceLocation ? fmuResourceLocation : "", model->resources);
    return load_model(model, fmuGUID);
}

EXPORT int fmi2SetupExperiment(Model *c, int toleranceDefined, double tolerance, double startTime,
                               int stopTimeDefined, double stopTime) {
    return set_times(c, startTime, stopTimeDefined, stopTime);
}

EXPORT int fmi2GetRealStatus(Model *c, int kind, double *value) {
    if (!c || !value || kind != LAST_SUCCESSFUL_TIME) return DISCARD;
    *value = c->clock.time_s;
    return OK;
}

EXPORT int fmi2GetBooleanStatus(Model *c, int kind, int *value) {
    if (!c || !value || kind != TERMINATED_STATUS) return DISCARD;
    *value = false;
    return OK;
}

EXPORT const char *fmi2GetTypesPlatform(void) { return "default"; }
EXPORT const char *fmi2GetVersion(void) { return "2.0"; }
EXPORT int fmi2SetDebugLogging(Model *c) { return OK; } /* only errors are logged, and always */
EXPORT void fmi2FreeInstance(Model *c) { free_model(c); }
EXPORT int fmi2EnterInitializationMode(Model *c) { return enter_initialization(c); }
EXPORT int fmi2ExitInitializationMode(Model *c) { return exit_initialization(c); }
EXPORT int fmi2DoStep(Model *c, double time, double step, int noRewind) { return do_step(c, time, step); }
EXPORT int fmi2Terminate(Model *c) { return terminate_model(c); }
EXPORT int fmi2Reset(Model *c) { return reset_model(c); }

EXPORT int fmi2GetReal(Model *c, References vr, size_t n, double *value) { return get_reals(c, vr, n, value); }
EXPORT int fmi2SetReal(Model *c, References vr, size_t n, const double *value) { return set_reals(c, vr, n, value); }
EXPORT int fmi2GetString(Model *c, References vr, size_t n, const char **value) { return get_strings(c, vr, n, value); }
EXPORT int fmi2SetString(Model *c, References vr, size_t n, const char **value) { return set_strings(c, vr, n, value); }

EXPORT int fmi2GetFMUstate(Model *c, void **state) { return save_state(c, state); }
EXPORT int fmi2SetFMUstate(Model *c, void *state) { return restore_state(c, state); }
EXPORT int fmi2FreeFMUstate(Model *c, void **state) { return free_state(state); }
EXPORT int fmi2SerializedFMUstateSize(Model *c, void *state, size_t *size) { return state_size(c, size); }
EXPORT int fmi2SerializeFMUstate(Model *c, void *state, char *bytes, size_t size) { return serialize_state(c, state, bytes, size); }
EXPORT int fmi2DeSerializeFMUstate(Model *c, const char *bytes, size_t size, void **state) { return deserialize_state(c, bytes, size, state); }

/* The caller clears the stack, so these may leave out the arguments that they don't use. */
#define NO_VARIABLES(name) EXPORT int name(Model *c, References vr, size_t n) { return no_such_variables(c, n); }
#define NO_STATUS(name) EXPORT int name(Model *c) { return DISCARD; }
#define UNSUPPORTED(name) EXPORT int name(Model *c) { return fail(c, #name " is not supported."); }

NO_VARIABLES(fmi2GetInteger) NO_VARIABLES(fmi2SetInteger)
NO_VARIABLES(fmi2GetBoolean) NO_VARIABLES(fmi2SetBoolean)
NO_STATUS(fmi2GetStatus) NO_STATUS(fmi2GetIntegerStatus) NO_STATUS(fmi2GetStringStatus)
UNSUPPORTED(fmi2CancelStep) UNSUPPORTED(fmi2GetDirectionalDerivative)
UNSUPPORTED(fmi2SetRealInputDerivatives) UNSUPPORTED(fmi2GetRealOutputDerivatives)
