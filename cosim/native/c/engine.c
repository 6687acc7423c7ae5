/* Run EnergyPlus one time step at a time. EnergyPlus owns its time loop, so it runs as a coroutine
 * that yields after each step. Simulations that share its library take turns, under one lock. */
#include <stdlib.h>
#include <string.h>

#include "energyplus_api.h"

enum { MAX_ERROR_LINES = 12, LINE_BYTES = 330 }; /* this many error lines fit in a message */
enum { WEATHER_RUN = 3 }; /* the value of kindOfSim during a weather-file run period */
enum { VARIABLE, VARIABLE_OR_ZERO, METER, ACTUATOR }; /* as in native/model_image.py */
/* The statuses of physics/roof_coupling.py. */
enum { SHADE_OUT_OF_RANGE = 1, ABSORPTANCE_MISMATCH, FLUX_MISMATCH, FLUX_MISMATCH_THROUGH_AIR };

/* The model's state starts with a `RoofCoupling` record, of which these are the first fields, and
 * ends with a `CoupledRoof` record for each roof. See physics/roof_coupling.py. */
typedef struct {
    double checked_value, reference_value;
} RoofCoupling;
typedef struct {
    int16_t month, day, hour, step; /* the model's table has the expected one for each step */
} Timestamp;
int cosim_before_step(RoofCoupling *, void *roof), cosim_after_step(RoofCoupling *, void *roof);

struct Engine {
    Api api;
    void *state;
    Coroutine *loop;
    bool has_ended, owns_folder;
    char folder[PATH_BYTES], idf[PATH_BYTES], epw[PATH_BYTES];
    int handles[];
};

static Engine *running; /* callbacks get no user pointer, so they use this; the lock guards it */

static void yield_to_caller(void *state) { suspend(running->loop); }

static void run(void) {
    Engine *engine = running;
    const char *arguments[] = {"energyplus", "-w", engine->epw, "-d", engine->folder, engine->idf};
    engine->api.energyplus(engine->state, 6, arguments);
    engine->has_ended = true;
    for (;;) suspend(engine->loop);
}

static bool advance(Engine *engine) {
    running = engine;
    resume(engine->loop);
    return !engine->has_ended;
}

/* Return the next line of a severe or fatal error. `in_error` is true if the previous line was one,
 * so that its continuation lines count too. */
static char *next_severe(FILE *file, char line[LINE_BYTES], bool in_error) {
    for (char rest[LINE_BYTES]; file && fgets(line, LINE_BYTES, file); in_error = false) {
        for (char *part = line; part && !strchr(part, '\n');) part = fgets(rest, LINE_BYTES, file);
        line[strcspn(line, "\r\n")] = 0;
        char *text = line + strspn(line, " ");
        if (!strncmp(text, "** Severe", 9) || !strncmp(text, "**  Fatal", 9) || (in_error && strstr(text, "~~~")))
            return text;
    }
    return NULL;
}

/* Fail with the errors in eplusout.err. Of a long list, only the first and the last lines are kept,
 * as in the Python code that reads this file. */
static int fail_with_messages(Model *model) {
    char path[PATH_BYTES], line[LINE_BYTES], errors[MESSAGE_BYTES] = "";
    FILE *file = open_file(join(path, model->engine->folder, "eplusout.err"), false);
    int count = 0;
    while (next_severe(file, line, count > 0)) count++;
    if (file) fseek(file, 0, SEEK_SET);
    for (int at = 0; at < count; at++) {
        const char *text = next_severe(file, line, at > 0);
        bool is_cut = count > MAX_ERROR_LINES && at >= MAX_ERROR_LINES - 4 && at < count - 3;
        if (text && (!is_cut || at == MAX_ERROR_LINES - 4))
            format(errors + strlen(errors), sizeof errors - strlen(errors), "\n%s", is_cut ? "..." : text);
    }
    if (file) fclose(file);
    return fail(model, "EnergyPlus stopped:%s", *errors ? errors : " it reached the end of its run period.");
}

/* EnergyPlus aborts the whole process if it can't open its files, so they are tested first. */
static int prepare_folder(Model *model, Engine *engine) {
    char path[PATH_BYTES];
    if (*model->work_dir) {
        format(engine->folder, PATH_BYTES, "%s", model->work_dir);
        make_folder(engine->folder);
    } else if (!(engine->owns_folder = make_temporary_folder(engine->folder))) {
        return fail(model, "There is no temporary folder. Set work_dir.");
    }
    FILE *file = open_file(join(path, engine->folder, "eplusout.err"), true);
    if (!file) return fail(model, "work_dir: %s can't be written.", engine->folder);
    fclose(file);
    for (int at = 0; at < 2; at++) {
        char *input = join(at ? engine->epw : engine->idf, model->resources, at ? "in.epw" : "in.idf");
        if (!(file = open_file(input, false))) return fail(model, "%s can't be read.", input);
        fclose(file);
    }
    return OK;
}

static int find_handles(Model *model, Engine *engine) {
    for (int64_t at = 0; at < model->header->links; at++) {
        const Link *link = model->links + at;
        const char *name = model->text + link->name, *key = model->text + link->key;
        const char *control = model->text + link->control;
        int handle = link->kind == ACTUATOR ? engine->api.getActuatorHandle(engine->state, name, control, key)
                     : link->kind == METER  ? engine->api.getMeterHandle(engine->state, name)
                                            : engine->api.getVariableHandle(engine->state, name, key);
        if (handle < 0 && link->kind == ACTUATOR)
            return fail(model, "EnergyPlus has no actuator '%s' for '%s'.", control, key);
        if (handle < 0 && link->kind == VARIABLE)
            return fail(model, "EnergyPlus has no output variable '%s' for '%s'.", name, key);
        engine->handles[at] = handle;
    }
    return OK;
}

static double *linked_field(Model *model, const Link *link) { return (double *)(model->state + link->offset); }

/* Several meters may add up in one field. EnergyPlus has no meter for an end use that the model
 * lacks, and that counts as 0. */
static void read_links(Model *model, Engine *engine, bool with_meters) {
    const Link *links = model->links;
    for (int64_t at = 0; at < model->header->links; at++)
        if (links[at].kind != ACTUATOR) *linked_field(model, links + at) = 0;
    for (int64_t at = 0; at < model->header->links; at++) {
        int handle = engine->handles[at];
        if (handle >= 0 && links[at].kind == METER && with_meters)
            *linked_field(model, links + at) += links[at].factor * engine->api.getMeterValue(engine->state, handle);
        else if (handle >= 0 && links[at].kind < METER)
            *linked_field(model, links + at) = engine->api.getVariableValue(engine->state, handle);
    }
}

static void write_links(Model *model, Engine *engine) {
    for (int64_t at = 0; at < model->header->links; at++) {
        const Link *link = model->links + at;
        if (link->kind == ACTUATOR && !__builtin_isnan(*linked_field(model, link)))
            engine->api.setActuatorValue(engine->state, engine->handles[at], link->factor * *linked_field(model, link));
    }
}

static int start(Model *model, Engine *engine) {
    Api *api = &engine->api;
    if (load_api(model, api) || prepare_folder(model, engine)) return FAILED;
    if (!(engine->loop = new_coroutine(run))) return fail(model, "There is no memory left.");
    void *state = engine->state = api->stateNewPython();
    api->setConsoleOutputState(state, 0);
    api->setEnergyPlusRootDirectory(state, api->folder);
    for (const Link *link = model->links; link < model->links + model->header->links; link++)
        if (link->kind < METER) api->requestVariable(state, model->text + link->name, model->text + link->key);
    api->callbackAfterNewEnvironmentWarmupComplete(state, yield_to_caller);
    do {
        if (!advance(engine)) return fail_with_messages(model);
    } while (api->kindOfSim(state) != WEATHER_RUN); /* skip the sizing periods */
    api->callbackEndOfZoneTimeStepAfterZoneReporting(state, yield_to_caller);
    if (find_handles(model, engine)) return FAILED;
    read_links(model, engine, false);
    return OK;
}

static Timestamp current_timestamp(Engine *engine) {
    Api *api = &engine->api;
    void *state = engine->state;
    return (Timestamp){api->month(state), api->dayOfMonth(state), api->hour(state), api->zoneTimeStepNum(state)};
}

static char *format_timestamp(char text[32], Timestamp timestamp, int steps_in_hour) {
    format(text, 32, "%02d-%02d %02d:%02d", timestamp.month, timestamp.day, timestamp.hour,
           (timestamp.step - 1) * 60 / steps_in_hour);
    return text;
}

static int fail_check(Model *model, const char *pattern, ...) {
    char cause[MESSAGE_BYTES], when[32];
    va_list arguments;
    va_start(arguments, pattern);
    format_list(cause, sizeof cause, pattern, arguments);
    va_end(arguments);
    Engine *engine = model->engine;
    format_timestamp(when, current_timestamp(engine), engine->api.numTimeStepsInHour(engine->state));
    return fail(model, "The coupling failed its check on %s: %s", when, cause);
}

static int check_clock(Model *model, Engine *engine) {
    int array_steps = (int)(3600 / model->header->step_s); /* per hour */
    int engine_steps = engine->api.numTimeStepsInHour(engine->state);
    if (engine_steps != array_steps)
        return fail_check(model, "EnergyPlus takes steps of %d minutes, and the array of %d. Set "
                                 "simulation.step_minutes to what the model needs.",
                          60 / engine_steps, 60 / array_steps);
    Timestamp found = current_timestamp(engine), expected = ((const Timestamp *)model->table)[model->clock.steps];
    char when[32];
    if (expected.month && memcmp(&found, &expected, sizeof found))
        return fail_check(model, "EnergyPlus's clock isn't the array's, which is at %s.",
                          format_timestamp(when, expected, array_steps));
    return OK;
}

static int for_each_roof(Model *model, int (*kernel)(RoofCoupling *, void *)) {
    const Header *header = model->header;
    RoofCoupling *coupling = (RoofCoupling *)model->state;
    char *roof = model->state + header->state_bytes - header->roofs * header->roof_bytes;
    const char *name = model->text + header->roof_names;
    for (int64_t at = 0; at < header->roofs; at++, roof += header->roof_bytes, name += strlen(name) + 1) {
        int status = kernel(coupling, roof);
        if (status == SHADE_OUT_OF_RANGE)
            return fail(model, "roof_shade is %g, and must be a fraction from 0 to 1.", coupling->checked_value);
        if (status == ABSORPTANCE_MISMATCH)
            return fail_check(model, "the roof '%s' absorbed %.3f of the incident irradiance, where its coating and shading "
                              "allow %.3f. Something in the model changes its construction or its top "
                              "layer during the run.", name, coupling->checked_value, coupling->reference_value);
        if (status)
            return fail_check(model, "the roof '%s' was given %.1f W/m² on average that day, and what it "
                              "received differs by %.1f W/m². %s", name, coupling->reference_value, coupling->checked_value,
                              status == FLUX_MISMATCH ? "Something in the model overrides the heat balance of its outside face."
                              : "The flux is applied through the roof's outdoor air temperature. Either the "
                                "model overrides that itself, or the roof's convection is too weak.");
    }
    return OK;
}

static int step(Model *model, Engine *engine) {
    if (for_each_roof(model, cosim_before_step)) return FAILED;
    write_links(model, engine);
    if (!advance(engine)) return fail_with_messages(model);
    if (check_clock(model, engine)) return FAILED;
    read_links(model, engine, true);
    return for_each_roof(model, cosim_after_step);
}

/* Let EnergyPlus leave its time loop and close its files. */
static int stop(Model *model, Engine *engine) {
    if (engine->state) {
        if (!engine->has_ended) engine->api.stopSimulation(engine->state);
        while (advance(engine)) {}
        engine->api.stateDelete(engine->state);
    }
    if (engine->loop) free_coroutine(engine->loop);
    if (engine->owns_folder) remove_flat_folder(engine->folder);
    return OK;
}

static int with_lock(Model *model, int (*work)(Model *, Engine *)) {
    void *lock = lock_process();
    int status = work(model, model->engine);
    unlock_process(lock);
    return status;
}

int start_engine(Model *model) {
    model->engine = calloc(1, sizeof(Engine) + model->header->links * sizeof(int));
    return model->engine ? with_lock(model, start) : fail(model, "There is no memory left.");
}

int step_engine(Model *model) { return with_lock(model, step); }

void stop_engine(Model *model) {
    if (!model->engine) return;
    with_lock(model, stop);
    free(model->engine);
    model->engine = NULL;
}
