/* Load, initialize and step a model. A call that is refused leaves the model unchanged. */
#include "model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TIME_TOLERANCE_S 1e-3

/* The entry points of native/kernels.py. Each returns 0, or a failure status. */
typedef int StandaloneStep(void *state, double step_s);
StandaloneStep cosim_standalone_none, cosim_standalone_pcm, cosim_standalone_spray, cosim_standalone_pvt;
int cosim_mock(void *state, const void *weather);

void format(char *text, size_t bytes, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    format_list(text, bytes, pattern, arguments);
    va_end(arguments);
}

char *join(char path[PATH_BYTES], const char *folder, const char *name) {
    format(path, PATH_BYTES, "%s/%s", folder, name);
    return path;
}

int fail(Model *model, const char *pattern, ...) {
    if (!model) return FAILED;
    va_list arguments;
    va_start(arguments, pattern);
    format_list(model->failure, MESSAGE_BYTES, pattern, arguments);
    va_end(arguments);
    if (model->logger) model->report(model);
    return FAILED;
}

Model *new_model(const char *name, Report *report, void *logger, void *environment) {
    Model *model = calloc(1, sizeof *model);
    if (!model) return NULL;
    format(model->name, sizeof model->name, "%s", name ? name : "");
    model->report = report, model->logger = logger, model->environment = environment;
    return model;
}

static size_t read_file(const char *path, void **content) {
    FILE *file = open_file(path, false);
    if (!file) return 0;
    long bytes = fseek(file, 0, SEEK_END) ? 0 : ftell(file);
    bool ready = bytes > 0 && !fseek(file, 0, SEEK_SET) && (*content = malloc(bytes));
    size_t read = ready ? fread(*content, 1, bytes, file) : 0;
    fclose(file);
    return read;
}

static int read_image(Model *model, const char *token) {
    char path[PATH_BYTES];
    size_t bytes = read_file(join(path, model->resources, "model.bin"), (void **)&model->header);
    const Header *header = model->header;
    if (bytes < sizeof *header) return fail(model, "%s can't be read.", path);
    if (memcmp(header->build, BUILD, sizeof header->build))
        return fail(model, "%s is for another build of this library.", path);
    if (bytes != sizeof *header + header->variables * sizeof(Variable) +
                     header->links * sizeof(Link) + header->state_bytes +
                     header->rows * header->row_bytes + header->text_bytes)
        return fail(model, "%s is damaged.", path);
    if (!token || strncmp(token, header->token, sizeof header->token))
        return fail(model, "The GUID is not this FMU's, which is %s.", header->token);
    model->variables = (const Variable *)(header + 1);
    model->links = (const Link *)(model->variables + header->variables);
    model->initial_state = (const char *)(model->links + header->links);
    model->table = model->initial_state + header->state_bytes;
    model->text = model->table + header->rows * header->row_bytes;
    model->state = malloc(header->state_bytes);
    return model->state ? reset_model(model) : fail(model, "There is no memory left.");
}

Model *load_model(Model *model, const char *token) {
    if (read_image(model, token) == OK) return model;
    free_model(model);
    return NULL;
}

void free_model(Model *model) {
    if (!model) return;
    stop_engine(model);
    free(model->state);
    free(model->header);
    free(model);
}

int reset_model(Model *model) {
    if (!model) return FAILED;
    stop_engine(model);
    memcpy(model->state, model->initial_state, model->header->state_bytes);
    model->clock = (Clock){.phase = INSTANTIATED, .stop_s = INFINITY};
    model->work_dir[0] = model->failure[0] = 0;
    return OK;
}

static int require_phase(Model *model, Phase phase, const char *what) {
    if (!model) return FAILED;
    if (model->clock.phase == phase) return OK;
    if (model->clock.phase == IN_ERROR) return FAILED; /* `failure` keeps the first cause */
    const char *when[] = {"before initialization", "during initialization",
                          "after initialization", "once the run has ended"};
    return fail(model, "%s is not possible %s.", what, when[model->clock.phase]);
}

static int check_values(Model *model, int causality) {
    for (int64_t at = 0; at < model->header->variables; at++) {
        const Variable *variable = model->variables + at;
        double value = *(double *)(model->state + variable->offset);
        if (variable->causality == causality && !(variable->low <= value && value <= variable->high))
            return fail(model, "%s is %g, and must be from %g to %g.", model->text + variable->name,
                        value, variable->low, variable->high);
        const Variable *other = model->variables + variable->not_above;
        if (variable->causality == causality && value > *(double *)(model->state + other->offset))
            return fail(model, "%s is above %s.", model->text + variable->name, model->text + other->name);
    }
    return OK;
}

int set_times(Model *model, double start_s, bool stops, double stop_s) {
    if (require_phase(model, INSTANTIATED, "Setting up the experiment")) return FAILED;
    if (!__builtin_isfinite(start_s) || (stops && !(stop_s >= start_s)))
        return fail(model, "A run can't go from %g s to %g s.", start_s, stop_s);
    model->clock.time_s = start_s, model->clock.stop_s = stops ? stop_s : INFINITY;
    return OK;
}

int enter_initialization(Model *model) {
    if (require_phase(model, INSTANTIATED, "Entering initialization")) return FAILED;
    model->clock.phase = INITIALIZING;
    return OK;
}

/* The number of time steps that a building has taken at this time, or -1 after an error. */
static int64_t steps_at(Model *model, double time_s) {
    const Header *header = model->header;
    double steps = (time_s - header->first_s) / header->step_s, within = TIME_TOLERANCE_S / header->step_s;
    if (steps < -within)
        fail(model, "This model starts at %.0f s, not at %.0f s.", header->first_s, time_s);
    else if (steps > header->rows + within)
        fail(model, "The building reached the end of its run period, at %.0f s.",
             header->first_s + header->rows * header->step_s);
    else if (fabs(steps - (int64_t)(steps + 0.5)) > within)
        fail(model, "The building takes steps of %g s, and none of them ends at %.10g s.",
             header->step_s, time_s);
    else
        return (int64_t)(steps + 0.5);
    return -1;
}

static int step_building(Model *model, int64_t steps) {
    for (Clock *clock = &model->clock; clock->steps < steps; clock->steps++)
        if (model->header->kind == MOCK)
            cosim_mock(model->state, model->table + clock->steps * model->header->row_bytes);
        else if (step_engine(model))
            return FAILED;
    return OK;
}

static int step_array(Model *model, double step_s) {
    StandaloneStep *kernels[] = {cosim_standalone_none, cosim_standalone_pcm,
                                 cosim_standalone_spray, cosim_standalone_pvt};
    if (kernels[model->header->kind](model->state, step_s))
        return fail(model, "The module's heat balance diverged.");
    return OK;
}

static int enter_error_state(Model *model) {
    stop_engine(model);
    model->clock.phase = IN_ERROR;
    return FAILED;
}

int exit_initialization(Model *model) {
    if (require_phase(model, INITIALIZING, "Leaving initialization")) return FAILED;
    if (check_values(model, PARAMETER)) return FAILED;
    if (model->header->kind >= MOCK) { /* simulate the lead-in, with the inputs at their start values */
        int64_t steps = steps_at(model, model->clock.time_s);
        if (steps < 0 || check_values(model, INPUT)) return FAILED;
        if (model->header->kind == ENERGYPLUS && start_engine(model)) return enter_error_state(model);
        if (step_building(model, steps)) return enter_error_state(model);
    }
    model->clock.phase = STEPPING;
    return OK;
}

int do_step(Model *model, double time_s, double step_s) {
    if (require_phase(model, STEPPING, "A step") || check_values(model, INPUT)) return FAILED;
    Clock *clock = &model->clock;
    if (!(fabs(time_s - clock->time_s) <= TIME_TOLERANCE_S))
        return fail(model, "The model is at %.10g s, and can't step from %.10g s.", clock->time_s, time_s);
    if (!(step_s > 0 && step_s <= model->header->longest_step_s))
        return fail(model, "A step must be above 0 and at most %g s, not %g s.",
                    model->header->longest_step_s, step_s);
    int64_t steps = model->header->kind >= MOCK ? steps_at(model, time_s + step_s) : 0;
    if (steps < 0) return FAILED;
    if (time_s + step_s > clock->stop_s + TIME_TOLERANCE_S)
        return fail(model, "The step ends after the stop time, %.10g s.", clock->stop_s);
    if (model->header->kind >= MOCK ? step_building(model, steps) : step_array(model, step_s))
        return enter_error_state(model);
    clock->time_s = time_s + step_s;
    return OK;
}

int terminate_model(Model *model) {
    if (!model) return FAILED;
    stop_engine(model);
    if (model->clock.phase != IN_ERROR) model->clock.phase = TERMINATED;
    return OK;
}
