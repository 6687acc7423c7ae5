/* An FMI 1 stand-in for EnergyPlusToFMU's FMUs. It keeps their rules, but fails loudly on them.
 *
 * By itself it is a roof in kelvin. With -DENGINE it is the link to a real EnergyPlus, and has
 * their habits too:
 *   - it deletes and makes a folder of a fixed name in the working folder, and moves into it;
 *   - it puts its start and stop into the RunPeriod's months and days, and keeps the years;
 *   - it starts `energyplus -x -m -r` from PATH, and waits for it without end;
 *   - it can't take a space in its own path;
 *   - an input is 0 until a step sets it;
 *   - when the engine is gone, it repeats its last outputs with the status OK;
 *   - when it is freed, it waits for the engine to finish its run period.
 * Unlike them it listens on the loopback only.
 */
#include <arpa/inet.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { OK = 0, ERROR = 3, FIRST_OUTPUT = 100 }; /* references below that are inputs */
static double inputs[FIRST_OUTPUT], outputs[100], now, end;
static int sets, gets;

#ifdef ENGINE
extern char **environ;
static char home[1000];
static FILE *from_engine;
static pid_t engine;
static int steps;

static int replace_months_and_days(void) {
    char command[500];
    time_t first_s = now, last_s = end - 86400; /* as dates of 1970, which is no leap year */
    struct tm first = *gmtime(&first_s), last = *gmtime(&last_s);
    snprintf(command, sizeof command,
             "sed -i -z -E 's/![^\\n]*//g; "
             "s/(\\nRunPeriod,[^,]*),[^,]*,[^,]*,([^,]*),[^,]*,[^,]*,/"
             "\\1,%d,%d,\\2,%d,%d,/' slab.idf",
             first.tm_mon + 1, first.tm_mday, last.tm_mon + 1, last.tm_mday);
    return system(command);
}

static int start(void) {
    char command[3000], *words[] = {"energyplus", "-x", "-m", "-r", "-w", "slab.epw", "slab.idf", 0};
    if (system("rm -rf Output_EPExport_slab && mkdir Output_EPExport_slab")) return ERROR;
    snprintf(command, sizeof command, "cp -R %s/resources/. .", home);
    if (chdir("Output_EPExport_slab") || system(command) || replace_months_and_days()) return ERROR;

    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (bind(listener, (void *)&address, size) || listen(listener, 1)) return ERROR;
    getsockname(listener, (void *)&address, &size);
    FILE *file = fopen("socket.cfg", "w");
    fprintf(file, "<BCVTB-client><ipc><socket port=\"%d\" hostname=\"127.0.0.1\"/></ipc>"
                  "</BCVTB-client>\n", ntohs(address.sin_port));
    fclose(file);
    posix_spawnp(&engine, words[0], NULL, NULL, words, environ);
    from_engine = fdopen(accept(listener, NULL, NULL), "r");
    steps = 0;
    return OK;
}

/* A line is: version, flag, the counts of reals, integers and booleans, the time, the values. */
static void receive(void) {
    int flag, count;
    if (fscanf(from_engine, "%*d %d", &flag) != 1 || flag) return;
    if (fscanf(from_engine, "%d %*d %*d %*f", &count) != 1) return;
    for (int i = 0; i < count && fscanf(from_engine, "%lf", &outputs[i]) == 1; i++) {}
}

static int advance(double step) {
    char line[3000];
    if (!steps++) receive(); /* the state after warm-up */
    int length = sprintf(line, "2 0 %d 0 0 %.15e ", INPUTS, now);
    for (int i = 0; i < INPUTS; i++) length += sprintf(line + length, "%.15e ", inputs[i]);
    dprintf(fileno(from_engine), "%s\n", line);
    receive();
    return OK;
}

void *slab_fmiInstantiateSlave(const char *name, const char *guid, const char *location) {
    snprintf(home, sizeof home, "%s", location + strlen("file://"));
    return inputs;
}

void slab_fmiFreeSlaveInstance(void *c) {
    if (!from_engine) return;
    dprintf(fileno(from_engine), "2 1\n");
    waitpid(engine, NULL, 0);
}
#else
static int start(void) { return chdir("/") ? ERROR : OK; }

static int advance(double step) {
    outputs[0] = inputs[1] + inputs[0] / 100 / 20; /* watts on 100 m2, at 20 W/(m2 K) */
    outputs[1] = 1.8e6;
    return step == 900 ? OK : ERROR;
}

void *slab_fmiInstantiateSlave(void) { return inputs; }
void slab_fmiFreeSlaveInstance(void *c) {}
#endif

int slab_fmiInitializeSlave(void *c, double first, char stop_defined, double stop) {
    now = first, end = stop, sets = gets = 0;
    if (!stop_defined || first < 0 || fmod(first, 86400) || fmod(stop, 86400)) return ERROR;
    return start();
}

int slab_fmiSetReal(void *c, const unsigned *refs, size_t n, const double *values) {
    for (size_t i = 0; i < n; i++) inputs[refs[i]] = values[i];
    return sets++ ? ERROR : OK;
}

int slab_fmiDoStep(void *c, double time, double step, char new_step) {
    if (time != now || time + step > end) return ERROR;
    int status = advance(step);
    now += step;
    sets = gets = 0;
    return status;
}

int slab_fmiGetReal(void *c, const unsigned *refs, size_t n, double *values) {
    for (size_t i = 0; i < n; i++) values[i] = outputs[refs[i] - FIRST_OUTPUT];
    return gets++ ? ERROR : OK;
}

#define UNUSED(name) int slab_fmi##name(void) { return OK; }
UNUSED(GetTypesPlatform) UNUSED(GetVersion) UNUSED(SetDebugLogging) UNUSED(TerminateSlave)
UNUSED(ResetSlave) UNUSED(CancelStep) UNUSED(GetStatus)
UNUSED(GetInteger) UNUSED(GetBoolean) UNUSED(GetString) UNUSED(SetInteger) UNUSED(SetBoolean)
UNUSED(SetString) UNUSED(SetRealInputDerivatives) UNUSED(GetRealOutputDerivatives)
UNUSED(GetRealStatus) UNUSED(GetIntegerStatus) UNUSED(GetBooleanStatus) UNUSED(GetStringStatus)
