/* EnergyPlus, one step at a time. It owns its time loop, so it runs on a stack of its own and
 * hands control back after each step. Runs that share its library must take turns. */
#include <stdlib.h>
#include <string.h>

#include "api.h"

enum { MOST_LINES = 12, LINE_BYTES = 330 };             /* so many fit in a message */
enum { WEATHER_RUN = 3 };                               /* what kindOfSim calls it */
enum { VARIABLE, VARIABLE_OR_ZERO, METER, ACTUATOR };   /* as in image.py */
enum { BAD_SHADE = 1, BAD_ABSORPTANCE, FLUX_MISSED, FLUX_MISSED_THROUGH_AIR }; /* as in hold.py */

/* The state is a `Hold` of hold.py, which starts with these, and at its end a `Roof` for each. */
typedef struct {
    double found, expected;
} Hold;
typedef struct {
    int16_t month, day, hour, step; /* the table has one for each step */
} Moment;
int cosim_give(Hold *, void *roof), cosim_read(Hold *, void *roof);

struct Engine {
    Api api;
    void *state;
    Coroutine *loop;
    bool has_ended, owns_folder;
    char folder[PATH_BYTES], idf[PATH_BYTES], epw[PATH_BYTES];
    int handles[];
};

static Engine *running; /* callbacks get no pointer of ours; the lock guards this one */

static void hand_back(void *state) { suspend(running->loop); }

static void run(void) {
    Engine *engine = running;
    const char *words[] = {"energyplus", "-w", engine->epw, "-d", engine->folder, engine->idf};
    engine->api.energyplus(engine->state, 6, words);
    engine->has_ended = true;
    for (;;) suspend(engine->loop);
}

static bool advance(Engine *engine) {
    running = engine;
    resume(engine->loop);
    return !engine->has_ended;
}

/* Read on to the next line of a severe or fatal error. `keeping` says if the last line was one. */
static char *next_severe(FILE *file, char line[LINE_BYTES], bool keeping) {
    for (char rest[LINE_BYTES]; file && fgets(line, LINE_BYTES, file); keeping = false) {
        for (char *part = line; part && !strchr(part, '\n');) part = fgets(rest, LINE_BYTES, file);
        line[strcspn(line, "\r\n")] = 0;
        char *text = line + strspn(line, " ");
        if (!strncmp(text, "** Severe", 9) || !strncmp(text, "**  Fatal", 9) || (keeping && strstr(text, "~~~")))
            return text;
    }
    return NULL;
}

/* The engine's errors in its own words: of many lines the first and the last, as in messages.py. */
static int fail_with_messages(Model *model) {
    char path[PATH_BYTES], line[LINE_BYTES], said[MESSAGE_BYTES] = "";
    FILE *file = open_file(join(path, model->engine->folder, "eplusout.err"), false);
    int count = 0;
    while (next_severe(file, line, count > 0)) count++;
    if (file) fseek(file, 0, SEEK_SET);
    for (int at = 0; at < count; at++) {
        const char *text = next_severe(file, line, at > 0);
        bool is_cut = count > MOST_LINES && at >= MOST_LINES - 4 && at < count - 3;
        if (text && (!is_cut || at == MOST_LINES - 4))
            format(said + strlen(said), sizeof said - strlen(said), "\n%s", is_cut ? "..." : text);
    }
    if (file) fclose(file);
    return fail(model, "EnergyPlus stopped:%s", *said ? said : " it reached the end of its run period.");
}

/* The engine aborts the process if it can't write, so that is tried first. */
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
            return fail(model, "EnergyPlus doesn't let us set '%s' of '%s'.", control, key);
        if (handle < 0 && link->kind == VARIABLE)
            return fail(model, "EnergyPlus doesn't offer '%s' for '%s'.", name, key);
        engine->handles[at] = handle;
    }
    return OK;
}

static double *place(Model *model, const Link *link) { return (double *)(model->state + link->offset); }

/* Several meters may add up in one place. The engine has none for what the model doesn't use. */
static void read_links(Model *model, Engine *engine, bool with_meters) {
    const Link *links = model->links;
    for (int64_t at = 0; at < model->header->links; at++)
        if (links[at].kind != ACTUATOR) *place(model, links + at) = 0;
    for (int64_t at = 0; at < model->header->links; at++) {
        int handle = engine->handles[at];
        if (handle >= 0 && links[at].kind == METER && with_meters)
            *place(model, links + at) += links[at].factor * engine->api.getMeterValue(engine->state, handle);
        else if (handle >= 0 && links[at].kind < METER)
            *place(model, links + at) = engine->api.getVariableValue(engine->state, handle);
    }
}

static void write_links(Model *model, Engine *engine) {
    for (int64_t at = 0; at < model->header->links; at++) {
        const Link *link = model->links + at;
        if (link->kind == ACTUATOR && !__builtin_isnan(*place(model, link)))
            engine->api.setActuatorValue(engine->state, engine->handles[at], link->factor * *place(model, link));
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
    api->callbackAfterNewEnvironmentWarmupComplete(state, hand_back);
    do {
        if (!advance(engine)) return fail_with_messages(model);
    } while (api->kindOfSim(state) != WEATHER_RUN); /* else it was a sizing run */
    api->callbackEndOfZoneTimeStepAfterZoneReporting(state, hand_back);
    if (find_handles(model, engine)) return FAILED;
    read_links(model, engine, false);
    return OK;
}

static Moment moment_of(Engine *engine) {
    Api *api = &engine->api;
    void *state = engine->state;
    return (Moment){api->month(state), api->dayOfMonth(state), api->hour(state), api->zoneTimeStepNum(state)};
}

static char *name_moment(char text[32], Moment moment, int steps_in_hour) {
    format(text, 32, "%02d-%02d %02d:%02d", moment.month, moment.day, moment.hour,
           (moment.step - 1) * 60 / steps_in_hour);
    return text;
}

static int fail_check(Model *model, const char *pattern, ...) {
    char cause[MESSAGE_BYTES], when[32];
    va_list arguments;
    va_start(arguments, pattern);
    format_list(cause, sizeof cause, pattern, arguments);
    va_end(arguments);
    Engine *engine = model->engine;
    name_moment(when, moment_of(engine), engine->api.numTimeStepsInHour(engine->state));
    return fail(model, "The coupling failed its check on %s: %s", when, cause);
}

static int check_clock(Model *model, Engine *engine) {
    int ours = (int)(3600 / model->header->step_s), its = engine->api.numTimeStepsInHour(engine->state);
    if (its != ours)
        return fail_check(model, "EnergyPlus takes steps of %d minutes, and the array of %d. Set "
                                 "simulation.step_minutes to what the model needs.", 60 / its, 60 / ours);
    Moment found = moment_of(engine), expected = ((const Moment *)model->table)[model->clock.steps];
    char when[32];
    if (expected.month && memcmp(&found, &expected, sizeof found))
        return fail_check(model, "EnergyPlus's clock isn't the array's, which is at %s.",
                          name_moment(when, expected, ours));
    return OK;
}

static int for_each_roof(Model *model, int (*kernel)(Hold *, void *)) {
    const Header *header = model->header;
    Hold *hold = (Hold *)model->state;
    char *roof = model->state + header->state_bytes - header->roofs * header->roof_bytes;
    const char *name = model->text + header->roof_names;
    for (int64_t at = 0; at < header->roofs; at++, roof += header->roof_bytes, name += strlen(name) + 1) {
        int status = kernel(hold, roof);
        if (status == BAD_SHADE)
            return fail(model, "roof_shade is %g, and must be a share from 0 to 1.", hold->found);
        if (status == BAD_ABSORPTANCE)
            return fail_check(model, "the roof '%s' absorbed %.3f of its sun, where its coating and shade "
                              "allow %.3f. Something in the model changes its construction or its top "
                              "layer during the run.", name, hold->found, hold->expected);
        if (status)
            return fail_check(model, "the roof '%s' was given %.1f W/m² on average that day, and what it "
                              "received differs by %.1f W/m². %s", name, hold->expected, hold->found,
                              status == FLUX_MISSED ? "Something in the model takes over its outside face."
                              : "It takes that through its outdoor air, which the model sets itself, or "
                                "to which its convection is too weak.");
    }
    return OK;
}

static int step(Model *model, Engine *engine) {
    if (for_each_roof(model, cosim_give)) return FAILED;
    write_links(model, engine);
    if (!advance(engine)) return fail_with_messages(model);
    if (check_clock(model, engine)) return FAILED;
    read_links(model, engine, true);
    return for_each_roof(model, cosim_read);
}

/* Let the engine leave its loop and close its files. */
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

static int in_turn(Model *model, int (*work)(Model *, Engine *)) {
    void *lock = lock_process();
    int status = work(model, model->engine);
    unlock_process(lock);
    return status;
}

int start_engine(Model *model) {
    model->engine = calloc(1, sizeof(Engine) + model->header->links * sizeof(int));
    return model->engine ? in_turn(model, start) : fail(model, "There is no memory left.");
}

int step_engine(Model *model) { return in_turn(model, step); }

void stop_engine(Model *model) {
    if (!model->engine) return;
    in_turn(model, stop);
    free(model->engine);
    model->engine = NULL;
}
