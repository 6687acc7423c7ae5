/* Find and load the EnergyPlus library. It is never unloaded. */
#include "energyplus_api.h"

static bool has_engine(const char *folder) {
    char path[PATH_BYTES];
    FILE *file = *folder ? open_file(join(path, folder, ENGINE_LIBRARY), false) : NULL;
    return file && !fclose(file);
}

/* Look in the FMU, then in the installation that exported it, then in COSIM_ENERGYPLUS_DIR. */
static bool find_engine(const Model *model, char folder[PATH_BYTES]) {
    if (has_engine(join(folder, model->resources, "engine/" PLATFORM))) return true;
    format(folder, PATH_BYTES, "%s", model->text + model->header->engine_folder);
    if (has_engine(folder)) return true;
    return read_environment("COSIM_ENERGYPLUS_DIR", folder) && has_engine(folder);
}

int load_api(Model *model, Api *api) {
    char path[PATH_BYTES];
    if (!find_engine(model, api->folder))
        return fail(model, "This FMU doesn't include EnergyPlus for this system. Export it again here, "
                           "or set COSIM_ENERGYPLUS_DIR to the folder of an installation.");
#ifdef __linux__
    if (!load_library("libX11.so.6")) load_library(join(path, model->resources, "libX11.so.6"));
#endif
    void *library = load_library(join(path, api->folder, ENGINE_LIBRARY));
    if (!library) return fail(model, "EnergyPlus can't be loaded on this system: %s", why_not_loaded());
#define FIND(Result, name, ...)                          \
    if (!(api->name = find_symbol(library, #name))) \
        return fail(model, "%s is too old: it has no " #name ".", path);
    API(FIND)
    return OK;
}
