/* One model instance, behind both the FMI 2 and the FMI 3 interface. The kernels hold its physics. */
#ifndef MODEL_H
#define MODEL_H

#include <stdint.h>

#include "system.h"

/* The parts of resources/model.bin. native/model_image.py writes them, and documents each field. */
typedef struct {
    char build[16], token[40];
    int64_t kind, variables, links, state_bytes, rows, row_bytes, roofs, roof_bytes, text_bytes;
    int64_t roof_names, engine_folder;
    double step_s, first_s, longest_step_s;
} Header;

typedef struct {
    int64_t offset, causality, name, not_above;
    double low, high;
} Variable;

typedef struct {
    int64_t kind, offset, name, key, control;
    double factor;
} Link;

enum { BARE, PCM, SPRAY, PVT, MOCK, ENERGYPLUS };
enum { INPUT, OUTPUT, PARAMETER };
enum { OK = 0, FAILED = 3 }; /* fmi2OK and fmi2Error, and the same in FMI 3 */
enum { MESSAGE_BYTES = 4096 };
typedef enum { INSTANTIATED, INITIALIZING, STEPPING, TERMINATED, IN_ERROR } Phase;

typedef struct {
    int64_t phase, steps;
    double time_s, stop_s;
} Clock;

typedef struct Engine Engine;
typedef struct Model Model;
typedef void Report(const Model *model);

struct Model {
    Header *header; /* owns the bytes of model.bin, into which the next five pointers point */
    const Variable *variables;
    const Link *links;
    const char *initial_state, *table, *text;
    char *state;
    Clock clock;
    Engine *engine;
    char name[256], resources[PATH_BYTES], work_dir[PATH_BYTES], failure[MESSAGE_BYTES];
    Report *report; /* sends `failure` to the host's logger, with the next two fields */
    void *logger, *environment;
};

void format(char *text, size_t bytes, const char *pattern, ...);
char *join(char path[PATH_BYTES], const char *folder, const char *name);
int fail(Model *model, const char *pattern, ...);

Model *new_model(const char *name, Report *report, void *logger, void *environment);
Model *load_model(Model *model, const char *token); /* on failure, frees it and returns NULL */
void free_model(Model *model);

int set_times(Model *model, double start_s, bool stops, double stop_s);
int enter_initialization(Model *model);
int exit_initialization(Model *model);
int do_step(Model *model, double time_s, double step_s);
int terminate_model(Model *model);
int reset_model(Model *model);

int get_reals(Model *model, const uint32_t *references, size_t count, double *values);
int set_reals(Model *model, const uint32_t *references, size_t count, const double *values);
int get_strings(Model *model, const uint32_t *references, size_t count, const char **values);
int set_strings(Model *model, const uint32_t *references, size_t count, const char *const *values);
int no_such_variables(Model *model, size_t count);

int save_state(Model *model, void **saved);
int restore_state(Model *model, const void *saved);
int free_state(void **saved);
int state_size(Model *model, size_t *bytes);
int serialize_state(Model *model, const void *saved, void *serialized, size_t bytes);
int deserialize_state(Model *model, const void *serialized, size_t bytes, void **saved);

int start_engine(Model *model);
int step_engine(Model *model);
void stop_engine(Model *model);

#endif
