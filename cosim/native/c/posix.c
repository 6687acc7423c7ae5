/* system.h for Linux and macOS. */
#define _XOPEN_SOURCE 700
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#pragma GCC diagnostic ignored "-Wdeprecated-declarations" /* ucontext, on macOS */
#include <dirent.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <ucontext.h>
#include <unistd.h>

#include "system.h"

enum { STACK_BYTES = 64 << 20, GUARD_BYTES = 1 << 16 };

struct Coroutine {
    ucontext_t context, caller;
    void *stack;
};

void format_list(char *text, size_t bytes, const char *format, va_list arguments) {
    vsnprintf(text, bytes, format, arguments);
}

FILE *open_file(const char *path, bool to_write) { return fopen(path, to_write ? "wb" : "rb"); }

bool read_environment(const char *name, char value[PATH_BYTES]) {
    const char *found = getenv(name);
    return found && *found && snprintf(value, PATH_BYTES, "%s", found) < PATH_BYTES;
}

void make_folder(const char *path) { mkdir(path, 0777); }

bool make_temporary_folder(char path[PATH_BYTES]) {
    const char *places[] = {getenv("TMPDIR"), "/tmp", "."};
    for (int at = 0; at < 3; at++)
        if (places[at] && *places[at]) {
            snprintf(path, PATH_BYTES, "%s/cosim-XXXXXX", places[at]);
            if (mkdtemp(path)) return true;
        }
    return false;
}

void remove_flat_folder(const char *path) {
    DIR *folder = opendir(path);
    if (!folder) return;
    for (struct dirent *entry; (entry = readdir(folder));) unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    rmdir(path);
}

void *load_library(const char *path) { return dlopen(path, RTLD_LAZY | RTLD_LOCAL); }

void *find_symbol(void *library, const char *name) { return dlsym(library, name); }

const char *why_not_loaded(void) {
    const char *reason = dlerror();
    return reason ? reason : "";
}

/* Each FMU has its own copy of this code, so the lock is one that they all share: stderr's. */
void *lock_process(void) {
    flockfile(stderr);
    return stderr;
}

void unlock_process(void *lock) { funlockfile(lock); }

Coroutine *new_coroutine(void (*body)(void)) {
    Coroutine *coroutine = calloc(1, sizeof *coroutine);
    if (!coroutine) return NULL;
    coroutine->stack = mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (coroutine->stack == MAP_FAILED) {
        free(coroutine);
        return NULL;
    }
    mprotect(coroutine->stack, GUARD_BYTES, PROT_NONE);
    getcontext(&coroutine->context);
    coroutine->context.uc_stack.ss_sp = coroutine->stack;
    coroutine->context.uc_stack.ss_size = STACK_BYTES;
    makecontext(&coroutine->context, body, 0);
    return coroutine;
}

void resume(Coroutine *coroutine) { swapcontext(&coroutine->caller, &coroutine->context); }

void suspend(Coroutine *coroutine) { swapcontext(&coroutine->context, &coroutine->caller); }

void free_coroutine(Coroutine *coroutine) {
    munmap(coroutine->stack, STACK_BYTES);
    free(coroutine);
}
