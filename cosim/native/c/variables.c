/* Get and set a model's variables, and save and restore its whole state. */
#include <stdlib.h>
#include <string.h>

#include "model.h"

/* The value references that follow those in model.bin. Only FMI 3 declares the time. */
enum { FAILURE, WORK_DIR, TIME };

typedef struct {
    char token[40];
    Clock clock;
    char state[];
} SavedState;

static int fail_unknown_reference(Model *model, uint32_t reference) {
    return fail(model, "No variable of this type has the value reference %u.", reference);
}

static int check_lists(Model *model, const void *references, size_t count, const void *values) {
    return model && (!count || (references && values)) ? OK : fail(model, "The array of value references or of values is NULL.");
}

int no_such_variables(Model *model, size_t count) {
    return count ? fail(model, "The model has no variable of this type.") : OK;
}

int get_reals(Model *model, const uint32_t *references, size_t count, double *values) {
    if (check_lists(model, references, count, values)) return FAILED;
    for (size_t at = 0; at < count; at++)
        if (references[at] < model->header->variables)
            values[at] = *(double *)(model->state + model->variables[references[at]].offset);
        else if (references[at] == model->header->variables + TIME)
            values[at] = model->clock.time_s;
        else
            return fail_unknown_reference(model, references[at]);
    return OK;
}

int set_reals(Model *model, const uint32_t *references, size_t count, const double *values) {
    if (check_lists(model, references, count, values)) return FAILED;
    for (size_t at = 0; at < count; at++) {
        if (references[at] >= model->header->variables) return fail_unknown_reference(model, references[at]);
        const Variable *variable = model->variables + references[at];
        if (variable->causality != INPUT && model->clock.phase > INITIALIZING)
            return fail(model, "%s can't be set after initialization.", model->text + variable->name);
    }
    for (size_t at = 0; at < count; at++)
        *(double *)(model->state + model->variables[references[at]].offset) = values[at];
    return OK;
}

int get_strings(Model *model, const uint32_t *references, size_t count, const char **values) {
    if (check_lists(model, references, count, values)) return FAILED;
    for (size_t at = 0; at < count; at++) {
        int64_t which = references[at] - model->header->variables;
        if (which != FAILURE && which != WORK_DIR) return fail_unknown_reference(model, references[at]);
        values[at] = which == FAILURE ? model->failure : model->work_dir;
    }
    return OK;
}

int set_strings(Model *model, const uint32_t *references, size_t count, const char *const *values) {
    if (check_lists(model, references, count, values)) return FAILED;
    for (size_t at = 0; at < count; at++) {
        int64_t which = references[at] - model->header->variables;
        if (which != FAILURE && which != WORK_DIR) return fail_unknown_reference(model, references[at]);
        if (model->clock.phase > INITIALIZING)
            return fail(model, "A string can't be set after initialization.");
        if (!values[at] || strlen(values[at]) >= PATH_BYTES / 4)
            return fail(model, "A string is missing or too long.");
        if (which == WORK_DIR) memmove(model->work_dir, values[at], strlen(values[at]) + 1);
    }
    return OK;
}

int state_size(Model *model, size_t *bytes) {
    if (!model || !bytes) return FAILED;
    if (model->header->kind == ENERGYPLUS) return fail(model, "EnergyPlus can't save its state.");
    *bytes = sizeof(SavedState) + model->header->state_bytes;
    return OK;
}

static int check_saved(Model *model, const void *saved) {
    if (saved && !memcmp(saved, model->header->token, sizeof model->header->token)) return OK;
    return fail(model, "This is not a saved state of this FMU.");
}

int save_state(Model *model, void **saved) {
    size_t bytes;
    if (!saved || state_size(model, &bytes)) return FAILED;
    if (*saved && check_saved(model, *saved)) return FAILED;
    SavedState *copy = *saved ? *saved : malloc(bytes);
    if (!copy) return fail(model, "There is no memory left.");
    memcpy(copy->token, model->header->token, sizeof copy->token);
    copy->clock = model->clock;
    memcpy(copy->state, model->state, model->header->state_bytes);
    *saved = copy;
    return OK;
}

int restore_state(Model *model, const void *saved) {
    if (!model || check_saved(model, saved)) return FAILED;
    const SavedState *copy = saved;
    model->clock = copy->clock;
    memcpy(model->state, copy->state, model->header->state_bytes);
    return OK;
}

int free_state(void **saved) {
    if (saved) {
        free(*saved);
        *saved = NULL;
    }
    return OK;
}

int serialize_state(Model *model, const void *saved, void *serialized, size_t bytes) {
    size_t needed;
    if (state_size(model, &needed) || check_saved(model, saved)) return FAILED;
    if (!serialized || bytes < needed) return fail(model, "The buffer is too small for the serialized state.");
    memcpy(serialized, saved, needed);
    return OK;
}

int deserialize_state(Model *model, const void *serialized, size_t bytes, void **saved) {
    size_t needed;
    if (!saved || state_size(model, &needed)) return FAILED;
    if (check_saved(model, bytes == needed ? serialized : NULL)) return FAILED;
    if (!(*saved = malloc(bytes))) return fail(model, "There is no memory left.");
    memcpy(*saved, serialized, bytes);
    return OK;
}
